package pack

import (
	"strings"
	"testing"
)

func FuzzManifest(f *testing.F) {
	f.Add("name = 'acme'\nversion = '1.0.0'\nprotocol = 1\nfiles = ['data']\n[methods.x]\nexecutables.any = 'bin/x'\n")
	f.Add("name = '../a'\nversion = '1'\nprotocol = 2\n[methods.x]\nenv = ['A']\n")
	f.Fuzz(func(t *testing.T, text string) {
		var p Pack
		if p.decode(text) == nil && (strings.ContainsAny(p.Name+p.Version, `/\`) || len(p.MethodNames()) == 0) {
			t.Errorf("accepted %+v", p)
		}
	})
}

func FuzzSums(f *testing.F) {
	sum := strings.Repeat("aB", 32)
	f.Add([]byte(sum + "  plugin.toml\r\n" + sum + " *./bin/x\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		sums, _ := ParseSums(text)
		for name := range sums {
			if strings.HasPrefix(name, "/") || strings.Contains("/"+name+"/", "/../") {
				t.Errorf("accepted %q", name)
			}
		}
	})
}
