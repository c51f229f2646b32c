// Package scripts holds the standard Lua modules, which are built into the program.
package scripts

import "embed"

// Modules has gridwright/NAME.lua for each module that require("gridwright.NAME") loads.
//
//go:embed gridwright
var Modules embed.FS
