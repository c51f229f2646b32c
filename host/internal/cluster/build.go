package cluster

import (
	"fmt"
	"runtime"

	"github.com/gridwright/gridwright/host/internal/filetree"
	"github.com/gridwright/gridwright/host/internal/pack"
)

// build tells apart the packs that were changed without a new version.
type build struct{ Platform, Digest string }

func buildOf(m pack.Method, files *filetree.Digester) (b build, err error) {
	command, err := m.Command()
	if err != nil {
		return b, err
	}
	b.Platform = runtime.GOOS + "-" + runtime.GOARCH
	b.Digest, err = files.Of(append(m.Pack.DataPaths(), command.Path)...)
	return b, err
}

// compareBuilds gives a warning if this worker's method is not the client's. That cannot be told across platforms.
func (a *attempt) compareBuilds() (warning string, err error) {
	m, err := a.config.Catalog.Find(a.task.Method)
	if err != nil {
		return "", err
	}
	own, err := buildOf(m, &a.files)
	if err != nil {
		return "", err
	}
	// A spare process may still run the build that was there at first.
	first, _ := a.firstBuilds.LoadOrStore(m, own)
	if asked := a.task.Build; own.Platform != asked.Platform || own == asked && first == asked {
		return "", nil
	}
	return fmt.Sprintf("worker %s solved this with another build of pack %s than the client's, so the result is not kept; install the same on both, and restart the worker",
		a.name, m.Pack.ID()), nil
}
