package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/internal/limits"
)

// declaring is an archive whose parts each say that they unpack to so many bytes.
func declaring(t *testing.T, parts int, size uint64) []byte {
	var raw bytes.Buffer
	archive := zip.NewWriter(&raw)
	for i := range parts {
		if _, err := archive.CreateRaw(&zip.FileHeader{Name: strconv.Itoa(i), UncompressedSize64: size}); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return raw.Bytes()
}

func TestLimits(t *testing.T) {
	for want, raw := range map[string][]byte{
		"1024 MB when unpacked": declaring(t, 3, 400<<20),
		"10000 parts":           declaring(t, mostParts+1, 0),
		"32 levels":             packed(t, strings.Repeat("<a>", 40)),
		"a row or a list":       packed(t, "<row>"+strings.Repeat("<c/>", 2*mostColumns)+"</row>"),
	} {
		_, err := Read(raw)
		if passed, ok := errors.AsType[*limits.Error](err); !ok || !strings.Contains(passed.Problem, want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Read(packed(t, "<row>"+strings.Repeat("<c/>", mostColumns)+"</row>")); err != nil {
		t.Errorf("a full row gives %v", err)
	}
}
