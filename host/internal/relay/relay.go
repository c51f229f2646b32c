// Package relay is what passes between a study's two processes: the script asks, and the host answers.
package relay

import (
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
)

// Setup is the host's first message.
type Setup struct {
	Path, Source string
	Args         []string
	Limits       Limits
	// JSON asks for the script's return value.
	JSON bool
}

// Limits bound the script's process. 0 is no limit.
type Limits struct {
	CPUSeconds float64
	// StretchSeconds is the CPU time between one reply and the next, such as two solves.
	StretchSeconds float64
	MemoryMB       int
}

// Op is what a request asks for.
type Op int

// The requests, with the fields that each uses. Those up to End have no reply.
const (
	Print   Op = iota + 1 // Text
	Log                   // Text
	Warn                  // Text
	End                   // Text: the return value as JSON, or Error
	Module                // Path → Path, Text
	Load                  // Path → Data
	Read                  // Path → Data, of one table
	Write                 // Path, Text
	Save                  // Path, Case
	Verify                // Case → Names: the warnings
	Methods               // → Names
	Solve                 // Method, Case, Options, Plan, Start → Text: a result as JSON, Cached
	Start                 // as Solve → Job
	Wait                  // Job → as Solve
	Check                 // Case, Options, Plan → Text
	Flow                  // as Check
	Report                // Text: a title, text and charts, as JSON
	Compare               // Path: a name, Text: a result as JSON
	Keep                  // Path: a folder to save in, Text: a result as JSON
)

// Request is a message from the script.
type Request struct {
	Op          Op
	Path, Text  string
	Method      string
	Case        Case
	Options     []Option
	Plan, Start *Plan
	Job         int
	Error       *Error
}

// Case is a case's tables, or else its path.
type Case struct {
	Data *grid.Data
	Path string
}

// Option has a value as in [option.Values].
type Option struct {
	Name  string
	Value any
}

// Plan is a list of builds, or else the path of a plan file.
type Plan struct {
	Builds []grid.Build
	Path   string
	// Recorded are the options of the result that the plan comes from.
	Recorded option.Values
	// Schedule is that result's, if it has one.
	Schedule []grid.Dispatch
}

// Reply is the host's answer to a request.
type Reply struct {
	Path, Text string
	Data       *grid.Data
	Names      []string
	Job        int
	Cached     bool
	Error      *Error
}

// Error is bad input, unless Failure says that gridwright or a plugin is at fault.
type Error struct {
	Message string
	Failure bool
}

func (e *Error) Error() string { return e.Message }

// CaseOptions is the source of an option that a script has added to a case.
const CaseOptions = "case.options"
