// Package method is the SDK for planning methods, which run as plugins of gridwright.
//
// A method is a struct of options and a function that solves. The SDK owns the
// transport, and derives validation and help from the options' tags, which
// package [github.com/gridwright/gridwright/core/method/option] describes.
//
//	type Options struct {
//		grid.Rules
//		method.Controls
//	}
//
//	func solve(ctx context.Context, req method.Request[Options], progress method.Progress) (method.Result, error)
//
//	func main() { method.Serve(method.New(method.Info{Name: "greedy", Version: "0.1.0"}, solve)) }
//
// Why a search ended is a [Status]; an error means that the run broke, or, if it
// is a [grid.Faults], that the input is bad. At a time limit or Ctrl-C the context
// ends, and the method has a second to return the best that it has.
package method
