// Command gridwright plans the expansion of a power grid, and checks plans for security.
package main

import (
	"os"

	"github.com/gridwright/gridwright/host/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], nil)) }
