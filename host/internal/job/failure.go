package job

import (
	"fmt"
	"strings"

	"github.com/gridwright/gridwright/host/internal/result"
)

// Failure is the error of a method that broke after it had reported a plan that passes the check.
type Failure struct {
	Cause error
	// Best has the last such plan, and no bound.
	Best *result.Result
}

// Error names the plan, so that it is not lost where only the text arrives.
func (f *Failure) Error() string {
	var builds []string
	for _, build := range f.Best.Plan.Builds() {
		text := fmt.Sprintf("%s × %d", build.ID, build.Count)
		if build.Year != 0 {
			text += fmt.Sprintf(" in %d", build.Year)
		}
		builds = append(builds, text)
	}
	if len(builds) == 0 {
		builds = []string{"nothing"}
	}
	return fmt.Sprintf("%v\nIts last plan that passed the check costs %.2f, and builds %s.", f.Cause, *f.Best.Objective, strings.Join(builds, ", "))
}

func (f *Failure) Unwrap() error { return f.Cause }
