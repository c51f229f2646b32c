package conformance

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/job"
)

func (s *subject) checkDescription(ctx context.Context) (_ string, err error) {
	if s.description, err = s.executor.Describe(ctx, s.Method); err != nil {
		return "", err
	}
	var p problems
	d := s.description
	if d.Version == "" {
		p.addf("it has no version")
	}
	if d.Summary == "" || strings.Contains(d.Summary, "\n") {
		p.addf("its summary must be one line")
	}
	if d.Input != method.InputGrid && d.Input != method.InputFiles {
		p.addf("its input is of kind %d, which is unknown", d.Input)
	}
	for i, spec := range d.Options {
		if problem := optionProblem(spec, d.Options[:i]); problem != "" {
			p.addf("option %q %s", spec.Name, problem)
		}
	}
	return prose.Count(len(d.Options), "option", "options"), p.err()
}

func optionProblem(spec option.Spec, earlier []option.Spec) string {
	named := func(other option.Spec) bool { return other.Name == spec.Name }
	kinds := []option.Kind{option.KindBoolean, option.KindInteger, option.KindNumber, option.KindText, option.KindPath, option.KindAddress}
	standard := slices.Concat(job.Specs[grid.Rules](), job.Specs[method.Controls]())
	switch i := slices.IndexFunc(standard, named); {
	case !regexp.MustCompile(`^[a-z][a-z0-9_.]*$`).MatchString(spec.Name):
		return `must be named in lower-case letters, digits, "_" and "."`
	case slices.ContainsFunc(earlier, named):
		return "is given twice"
	case !slices.Contains(kinds, spec.Kind):
		return "is of no known kind"
	case spec.Doc == "":
		return "has no doc"
	case spec.Min != nil && spec.Max != nil && *spec.Min > *spec.Max:
		return "has its minimum above its maximum"
	case i >= 0 && (standard[i].Kind != spec.Kind || standard[i].List != spec.List):
		return "has the name of a standard option, but another kind"
	}
	if _, err := spec.Check(spec.Default); spec.Default != nil && err != nil {
		return "has a default that " + err.Error()
	}
	return ""
}
