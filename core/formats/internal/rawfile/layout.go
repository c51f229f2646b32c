package rawfile

import (
	"strconv"
	"strings"
)

// The versions that are read.
const (
	Oldest = 30
	Newest = 35
)

// Kind is a kind of record. All but Header have a section each, in this order from version 31 on.
type Kind int

// The kinds of record.
const (
	Header Kind = iota
	SystemWide
	Bus
	Load
	FixedShunt
	Generator
	Branch
	Switch
	Transformer
	Area
	TwoTerminalDC
	VSC
	Correction
	MultiTerminalDC
	MultiSection
	Zone
	Transfer
	Owner
	FACTS
	SwitchedShunt
	GNE
	Induction
	Substation
	kinds
)

const (
	owners = "O1=1 F1=1 O2=0 F2=1 O3=0 F3=1 O4=0 F4=1"
	// A # stands for the number or letter of a winding, converter or block.
	winding = "WINDV# NOMV#=0 ANG#=0 RATE#-* COD#=0 CONT#=0 NOD#=0@35 RMA#=1.1 RMI#=0.9 VMA#=1.1 VMI#=0.9 NTP#=33 TAB#=0 " +
		"CR#=0 CX#=0 CNXA#=0@32 NOD#=0@34-34"
	bridge = "IP# NB# ANMX# ANMN# RC# XC# EBAS# TR#=1 TAP#=1 TMX#=1.5 TMN#=0.51 STP#=0.00625 IC#=0 ND#=0@35 IF#=0 IT#=0 " +
		"ID#='1' XCAP#=0 ND#=0@34-34"
	converter = "IBUS# TYPE# MODE#=1 DCSET# ACSET#=1 ALOSS#=0 BLOSS#=0 MINLOSS#=0 SMAX#=0 IMAX#=0 PWF#=1 MAXQ#=9999 " +
		"MINQ#=-9999 VSREG#=0 NREG#=0@35 RMPCT#=100 NREG#=0@34-34"
)

// formats gives each kind's title, first version and fields. A field is NAME[=default][@first[-last version]],
// a * stands for the rating sets, and a semicolon starts the next line.
var formats = [kinds]struct {
	title  string
	since  int
	fields string
}{
	Header:     {"CASE IDENTIFICATION", 30, "IC=0 SBASE=100 REV XFRRAT=0 NXFRAT=0 BASFRQ=60"},
	SystemWide: {"SYSTEM-WIDE", 34, ""},
	Bus: {"BUS", 30, "I NAME='' BASKV=0 IDE=1 GL=0@30-30 BL=0@30-30 AREA=1 ZONE=1 OWNER=1@31 VM=1 VA=0 OWNER=1@30-30 " +
		"NVHI=1.1@33 NVLO=0.9@33 EVHI=1.1@33 EVLO=0.9@33"},
	Load: {"LOAD", 30, "I ID='1' STAT=1 AREA ZONE PL=0 QL=0 IP=0 IQ=0 YP=0 YQ=0 OWNER SCALE=1@31 INTRPT=0@33 " +
		"DGENP=0@34 DGENQ=0@34 DGENF=0@34 LOADTYPE=''@35"},
	FixedShunt: {"FIXED SHUNT", 31, "I ID='1' STAT=1 GL=0 BL=0"},
	Generator: {"GENERATOR", 30, "I ID='1' PG=0 QG=0 QT=9999 QB=-9999 VS=1 IREG=0 NREG=0@35 MBASE ZR=0 ZX=1 RT=0 XT=0 GTAP=1 " +
		"STAT=1 RMPCT=100 PT=9999 PB=-9999 BASLOD=0@35 " + owners + " WMOD=0@31 WPF=1@31 NREG=0@34-34"},
	Branch: {"BRANCH", 30, "I J CKT='1' R=0 X B=0 NAME=''@34 RATE* GI=0 BI=0 GJ=0 BJ=0 STAT=1 MET=1@31 LEN=0 " + owners},
	Switch: {"SYSTEM SWITCHING DEVICE", 34, "I J CKT='1' X=0.0001 RATE* STAT=1 NSTAT=1 MET=1 STYPE=1 NAME=''"},
	Transformer: {"TRANSFORMER", 30, "I J K=0 CKT='1' CW=1 CZ=1 CM=1 MAG1=0 MAG2=0 NMETR=2 NAME='' STAT=1 " + owners +
		" VECGRP=''@33 ZCOD=0@34;" + each("R#=0 X# SBASE#", " ", "1-2", "2-3", "3-1") + " VMSTAR=1 ANSTAR=0;" +
		each(winding, ";", "1", "2", "3")},
	Area: {"AREA", 30, "I ISW=0 PDES=0 PTOL=10 NAME=''"},
	TwoTerminalDC: {"TWO-TERMINAL DC", 30, "NAME='' MDC=0 RDC SETVL VSCHD VCMOD=0 RCOMP=0 DELTI=0 METER='I' DCVMIN=0 " +
		"CCCITMX=20 CCCACC=1;" + each(bridge, ";", "R", "I")},
	VSC:             {"VSC DC LINE", 30, "NAME='' MDC=1 RDC=0 " + owners + ";" + each(converter, ";", "1", "2")},
	Correction:      {"IMPEDANCE CORRECTION", 30, "I"},
	MultiTerminalDC: {"MULTI-TERMINAL DC", 30, "NAME='' NCONV NDCBS NDCLN MDC=0 VCONV VCMOD=0 VCONVN=0"},
	MultiSection:    {"MULTI-SECTION LINE", 30, "I J ID='&1' MET=1@31 " + each("DUM#", " ", strings.Split("123456789", "")...)},
	Zone:            {"ZONE", 30, "I NAME=''"},
	Transfer:        {"INTER-AREA TRANSFER", 30, "ARFROM ARTO TRID='1' PTRAN=0"},
	Owner:           {"OWNER", 30, "I NAME=''"},
	FACTS: {"FACTS DEVICE", 30, "NAME='' I J=0 MODE=1 PDES=0 QDES=0 VSET=1 SHMX=9999 TRMX=9999 VTMN=0.9 VTMX=1.1 VSMX=1 IMX=0 " +
		"LINX=0.05 RMPCT=100 OWNER=1 SET1=0 SET2=0 VSREF=0 FCREG=0@31 NREG=0@35 MNAME=''@31 NREG=0@34-34"},
	SwitchedShunt: {"SWITCHED SHUNT", 30, "I ID='1'@35 MODSW=1 ADJM=0@32 STAT=1@32 VSWHI=1 VSWLO=1 SWREG=0 NREG=0@35 RMPCT=100 " +
		"RMIDNT='' BINIT=0 " + each("S#=1@35 N#=0 B#=0", " ", strings.Split("12345678", "")...) + " NREG=0@34-34"},
	GNE:        {"GNE DEVICE", 32, "NAME='' MODEL='' NTERM=1"},
	Induction:  {"INDUCTION MACHINE", 33, "I ID='1' STAT=1"},
	Substation: {"SUBSTATION", 34, ""},
}

func each(pattern, separator string, marks ...string) string {
	parts := make([]string, len(marks))
	for i, mark := range marks {
		parts[i] = strings.ReplaceAll(pattern, "#", mark)
	}
	return strings.Join(parts, separator)
}

// String names the kind in a sentence.
func (k Kind) String() string {
	return strings.NewReplacer("vsc", "VSC", "dc", "DC", "facts", "FACTS", "gne", "GNE").Replace(strings.ToLower(formats[k].title))
}

// RatingSets is how many ratings a branch has in a version.
func RatingSets(version int) int {
	if version >= 34 {
		return 12
	}
	return 3
}

// sectionsOf lists a version's sections in file order.
func sectionsOf(version int) []Kind {
	var order []Kind
	for k := SystemWide; k < kinds; k++ {
		if formats[k].since <= version && (version > 30 || k != SwitchedShunt) {
			order = append(order, k)
		}
		if version == 30 && k == VSC {
			order = append(order, SwitchedShunt)
		}
	}
	return order
}

// field is one field of a layout, with its default as it is written.
type field struct{ name, fallback string }

type place struct{ line, index int }

// layout is the fields of one kind of record in one version.
type layout struct {
	lines  [][]field
	places map[string]place
}

func newLayout(kind Kind, version int) *layout {
	l := &layout{places: map[string]place{}}
	for i, line := range strings.Split(formats[kind].fields, ";") {
		var fields []field
		for _, word := range strings.Fields(line) {
			fields = append(fields, fieldsOf(word, version)...)
		}
		for j, f := range fields {
			l.places[f.name] = place{i, j}
		}
		l.lines = append(l.lines, fields)
	}
	return l
}

// fieldsOf is what one word of a format stands for in a version.
func fieldsOf(word string, version int) []field {
	word, versions, _ := strings.Cut(word, "@")
	first, last, _ := strings.Cut(versions, "-")
	if v := strconv.Itoa(version); v < first || last != "" && v > last {
		return nil
	}
	if prefix, isRatings := strings.CutSuffix(word, "*"); isRatings {
		ratings := make([]field, RatingSets(version))
		for i := range ratings {
			ratings[i] = field{prefix + strconv.Itoa(i+1), "0"}
		}
		return ratings
	}
	name, fallback, _ := strings.Cut(word, "=")
	return []field{{name, fallback}}
}
