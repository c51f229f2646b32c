package display

import (
	"fmt"
	"strings"

	"github.com/gridwright/gridwright/host/internal/doctor"
)

// Diagnosis shows the state of each part of the installation.
func (s *Screen) Diagnosis(findings []doctor.Finding) {
	styles := map[doctor.State]style{doctor.OK: green, doctor.Note: yellow, doctor.Problem: red}
	widest := 0
	for _, f := range findings {
		widest = max(widest, width(f.Part))
	}
	for _, f := range findings {
		lead := fmt.Sprintf("%-7s  %-*s  ", f.State, widest, f.Part)
		for line := range strings.SplitSeq(f.Detail, "\n") {
			s.hanging(styles[f.State], lead, line)
			lead = strings.Repeat(" ", width(lead))
		}
	}
}
