package cluster

import "testing"

func TestAnAddressNeedsAPort(t *testing.T) {
	for address, want := range map[string]bool{
		"localhost:7233": true, "[::1]:7233": true, "localhost": false, "localhost:": false, "localhost:0": false, "localhost:99999": false, "http://localhost:7233": false,
	} {
		if isHostAndPort(address) != want {
			t.Errorf("%q is taken: %t", address, !want)
		}
	}
}
