package matpower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/mfile"
)

// Columns of mpc.bus, counting from 0.
const (
	busNumber = iota
	busType
	busPd
	busQd
	busGs
	busBs
	busArea
	busVM
	busVa
	busKV
	busZone
	busVmax
	busVmin
)

// Columns of mpc.branch and mpc.ne_branch.
const (
	branchFrom = iota
	branchTo
	branchR
	branchX
	branchB
	branchRateA
	branchRateB
	branchRateC
	branchTap
	branchShift
	branchStatus
	branchAngMin
	branchAngMax
	branchCost
)

// Columns of mpc.gen.
const (
	genBus = iota
	genPg
	genQg
	genQmax
	genQmin
	genVg
	genBase
	genStatus
	genPmax
	genPmin
	genPc1
)

// Columns of mpc.gencost.
const (
	costModel = iota
	costStartup
	costShutdown
	costCount
	costData
)

// Columns of mpc.dcline.
const (
	dcFrom = iota
	dcTo
	dcStatus
	dcPf
	dcPt
	dcQf
	dcQt
	dcVf
	dcVt
	dcPmin
	dcPmax
	dcQminF
	dcQmaxF
	dcQminT
	dcQmaxT
	dcLoss0
	dcLoss1
)

// MATPOWER's names for the columns, in the order in which its functions return them.
var (
	idxBus = numbered(`PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN
		LAM_P LAM_Q MU_VMAX MU_VMIN`)
	idxBranch = numbered(`F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS
		PF=14 QF PT QT MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX`)
	idxGen = numbered(`GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN
		PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF`)
	idxCost = numbered(`PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST`)

	library = mfile.Library{
		Functions: map[string][]mfile.Constant{"idx_bus": idxBus, "idx_brch": idxBranch, "idx_gen": idxGen, "idx_cost": idxCost},
		Scripts:   map[string][]mfile.Constant{"define_constants": slices.Concat(idxBus, idxBranch, idxGen, idxCost)},
	}
)

// numbered counts the names from 1, and afresh from wherever one is written NAME=n.
func numbered(names string) (constants []mfile.Constant) {
	value := 0
	for _, word := range strings.Fields(names) {
		name, restart, _ := strings.Cut(word, "=")
		value++
		if n, err := strconv.Atoi(restart); err == nil {
			value = n
		}
		constants = append(constants, mfile.Constant{Name: name, Value: float64(value)})
	}
	return constants
}
