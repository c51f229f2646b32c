package scaffold

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestAPackRequiresJustWhatTheSDKIsBuiltFrom(t *testing.T) {
	var used []string
	for _, system := range []string{"linux", "darwin", "windows"} {
		cmd := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}{{end}}{{end}}", sdkModule+"/core/...")
		cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS="+system), t.Output()
		modules, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		used = append(used, strings.Fields(string(modules))...)
	}
	slices.Sort(used)
	if used = slices.Compact(used); !slices.Equal(used, sdkNeeds) {
		t.Errorf("core is built from\n%v\nbut sdkNeeds has\n%v\nEvery vendor compiles what core imports: move a new import out of core, or list it.", used, sdkNeeds)
	}
}
