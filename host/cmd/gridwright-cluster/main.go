// Command gridwright-cluster is gridwright with the libraries that reach a cluster. gridwright starts it when it needs to.
package main

import (
	"os"

	"github.com/gridwright/gridwright/host/internal/cli"
	"github.com/gridwright/gridwright/host/internal/cluster"
)

func main() { os.Exit(cli.Main(os.Args[1:], cluster.Temporal{})) }
