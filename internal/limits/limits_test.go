package limits

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func isPassed(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

func TestAStreamIsReadUpToTheLimit(t *testing.T) {
	for _, size := range []int64{0, 1, 511, 512, 513, 1536, 5000} {
		content := bytes.Repeat([]byte("0123456"), 1000)[:size]
		if got, err := ReadAll(iotest.HalfReader(bytes.NewReader(content)), size); err != nil || !bytes.Equal(got, content) {
			t.Errorf("%d bytes give %d, %v", size, len(got), err)
		}
		if _, err := ReadAll(iotest.DataErrReader(bytes.NewReader(content)), size-1); !isPassed(err) {
			t.Errorf("%d bytes, one too many, give %v", size, err)
		}
	}
	if _, err := ReadAll(iotest.ErrReader(io.ErrUnexpectedEOF), 10); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a stream that is cut short gives %v", err)
	}
}

func TestOnlyTOMLsOwnBracketsAndDotsCount(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	marks := strings.Repeat("[{.", 40)
	for text, isRefused := range map[string]bool{
		"a = " + nested(Depth):                                    false,
		"a = " + nested(Depth+1):                                  true,
		strings.Repeat("a.", Depth+1) + "a = 1":                   true,
		"a = [" + strings.Repeat("[0.5], ", 99) + "]":             false,
		`a = "\"` + marks + `" # ` + marks:                        false,
		"a = '''\n" + marks + "''''\nb = '" + marks + `\'`:        false,
		`a = """` + "\n" + marks + `\""""` + "\nb = " + nested(2): false,
		`a = ['\', "#", ` + nested(Depth) + "]":                   true,
		"#" + strings.Repeat(" ", SettingsBytes):                  true,
	} {
		if _, err := DecodeTOML(text, new(map[string]any)); isPassed(err) != isRefused || !isRefused && err != nil {
			t.Errorf("%.60q gives %v", text, err)
		}
	}
}
