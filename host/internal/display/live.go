package display

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	redrawEvery = 100 * time.Millisecond
	// Off a terminal, a line is printed at most this often for a new plan, and this often without one.
	newsEvery  = time.Second
	quietEvery = 10 * time.Second
	eraseLine  = "\r\x1b[K"
)

// Live shows a running command: on a terminal as one line that is redrawn, elsewhere as a
// line now and then. A command that ends within the first interval shows nothing.
type Live struct {
	screen     *Screen
	start      time.Time
	quit, done chan struct{}

	mu       sync.Mutex
	state    method.Step
	stopping bool

	frames  int
	printed struct {
		at   time.Duration
		best *method.Incumbent
	}
}

// Live starts to show the progress of a command that began at start.
func (s *Screen) Live(start time.Time, phase string) *Live {
	l := &Live{screen: s, start: start, state: method.Step{Phase: phase}, quit: make(chan struct{}), done: make(chan struct{})}
	go l.run()
	return l
}

// Report implements [method.Progress].
func (l *Live) Report(step method.Step) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.state = l.state.Then(step)
}

// Stopping shows that the command is winding up, whatever phase the method reports.
func (l *Live) Stopping() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stopping = true
}

// Close takes the live line off the screen.
func (l *Live) Close() {
	close(l.quit)
	<-l.done
	if l.frames > 0 {
		fmt.Fprint(l.screen.out, eraseLine)
	}
}

func (l *Live) run() {
	defer close(l.done)
	ticker := time.NewTicker(redrawEvery)
	defer ticker.Stop()
	for {
		select {
		case <-l.quit:
			return
		case <-ticker.C:
			l.show(l.snapshot(), time.Since(l.start))
		}
	}
}

func (l *Live) snapshot() method.Step {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stopping {
		return l.state.Then(method.Step{Phase: "stopping"})
	}
	return l.state
}

func (l *Live) show(state method.Step, elapsed time.Duration) {
	if l.screen.columns != nil {
		l.redraw(progressParts(state, elapsed))
		return
	}
	if quiet := elapsed - l.printed.at; quiet >= quietEvery || quiet >= newsEvery && state.Best != l.printed.best {
		l.printed.at, l.printed.best = elapsed, state.Best
		l.screen.line(plain, strings.Join(progressParts(state, elapsed), "  "))
	}
}

// redraw leaves off the last parts rather than wrap, since a wrapped line cannot be erased.
func (l *Live) redraw(parts []string) {
	spinner := []rune("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏")
	line := ""
	for _, part := range parts {
		if width(line)+width(part)+3 >= l.screen.columns() {
			break
		}
		line += "  " + part
	}
	fmt.Fprint(l.screen.out, "\r"+l.screen.paint(green, string(spinner[l.frames%len(spinner)]))+clean(line)+"\x1b[K")
	l.frames++
}

// progressParts are in order of importance.
func progressParts(state method.Step, elapsed time.Duration) []string {
	parts := []string{clock(elapsed.Seconds())}
	var objective *float64
	if state.Best != nil {
		objective = &state.Best.Objective
		parts = append(parts, "best "+money(*objective))
	} else if state.Bound != nil {
		parts = append(parts, "no plan yet")
	}
	if state.Bound != nil {
		parts = append(parts, "bound "+money(*state.Bound))
	}
	if gap := result.Gap(objective, state.Bound); gap != nil {
		parts = append(parts, "gap "+percent(*gap))
	}
	parts = append(parts, state.Phase)
	for _, counter := range state.Counters {
		parts = append(parts, grouped(float64(counter.Count), 0)+" "+counter.Name)
	}
	return parts
}
