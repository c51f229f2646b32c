package cascade

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// Mail carries messages between regions, in order.
type Mail interface {
	// Regions lists all of them, sorted.
	Regions() []string
	// Send does not wait for the other side.
	Send(to string, message []byte) error
	Receive(ctx context.Context, from string) ([]byte, error)
	// Secret is known to this region alone. It is the same after a restart, and another with other data.
	Secret() [32]byte
}

// message is all that ever leaves a region.
type message struct {
	Step string `json:"step"`
	// Coordinator is the one that the sender counts on.
	Coordinator string `json:"coordinator,omitempty"`
	// Greetings are by the other region's name: the one that is to get it or, on arrival, the one that sent it.
	Greetings map[string]greeting `json:"greetings,omitempty"`
	// Keys is a digest of all regions' public keys.
	Keys []byte `json:"keys,omitempty"`
	// Ties are by id. Responses are the coordinator's answer to them.
	Ties      map[string]tieEnd  `json:"ties,omitempty"`
	Responses map[string]meeting `json:"responses,omitempty"`
	Figures   []figures          `json:"figures,omitempty"`
	// Reason says why the sender gives up.
	Reason string `json:"reason,omitempty"`
}

// tieEnd is one side's numbers for a tie.
type tieEnd struct {
	// Neighbour is the region at the other end. Two other regions may have a tie of the same id.
	Neighbour string    `json:"neighbour"`
	Side      float64   `json:"side"`
	Values    []float64 `json:"values"`
}

// meeting is the mean of two sides' numbers, and half of the from side's less the to side's.
type meeting struct {
	Mean []float64 `json:"mean"`
	Half []float64 `json:"half_difference"`
}

// figures are a region's share of some totals, or the totals.
type figures struct {
	// Peak and Sums follow from tie quantities. The total of Peak is the greatest.
	Peak float64   `json:"peak,omitempty"`
	Sums []float64 `json:"sums,omitempty"`
	// private follow from the region's own data, and travel only as Masked.
	private []float64
	Masked  []*big.Int `json:"masked,omitempty"`
}

// talk is a region's side of the exchanges.
type talk struct {
	mail        Mail
	region      *region.Region
	coordinator string
	masks       masks
}

func (t *talk) others() []string {
	return slices.DeleteFunc(slices.Clone(t.mail.Regions()), func(name string) bool { return name == t.region.Name })
}

// contacts are the regions that this one talks to.
func (t *talk) contacts() []string {
	if t.isMember() {
		return []string{t.coordinator}
	}
	return t.others()
}

// isMember reports whether the region talks to a coordinator alone.
func (t *talk) isMember() bool { return t.coordinator != "" && t.coordinator != t.region.Name }

func (t *talk) send(to string, m message) error {
	text, err := json.Marshal(m)
	if err != nil {
		return fmt.Errorf("the arithmetic of step %s broke down: %w", m.Step, err)
	}
	return t.mail.Send(to, text)
}

const stepQuit = "quit"

// QuitError says that another region has given up.
type QuitError struct{ Region, Reason string }

func (e *QuitError) Error() string { return fmt.Sprintf("region %s gave up: %q", e.Region, e.Reason) }

func (t *talk) receive(ctx context.Context, from, step string) (m message, err error) {
	text, err := t.mail.Receive(ctx, from)
	switch {
	case err != nil:
		return m, err
	case json.Unmarshal(text, &m) == nil && m.Step == step:
		return m, nil
	case m.Step == stepQuit:
		return m, &QuitError{from, m.Reason}
	}
	return m, outOfStep(from, step)
}

func outOfStep(name, step string) error {
	return grid.Faults{{Problem: "the message of region " + name + " does not fit step " + step, Remedy: "run one release of gridwright in all regions"}}
}

// quit spares the others their wait. It gives no reason that could hold the region's own data.
func (t *talk) quit(cause error) {
	reason := "it met an error of its own"
	if other, ok := errors.AsType[*QuitError](cause); ok {
		reason = "region " + other.Region + ": " + other.Reason
	} else if d, ok := errors.AsType[*disagreement](cause); ok {
		reason = d.summary
	}
	for _, name := range t.contacts() {
		_ = t.send(name, message{Step: stepQuit, Reason: reason}) // the cause is the error to report
	}
}

// exchange sends each partner its message, and gives the response to all that bear on this region. Peers
// work that out themselves. A coordinator gets each region's whole message, and works out every response.
func (t *talk) exchange(ctx context.Context, whole message, partners []string, part func(to string) message,
	respond func(all map[string]message, to string) (message, error),
) (message, error) {
	if t.isMember() {
		if err := t.send(t.coordinator, whole); err != nil {
			return message{}, err
		}
		return t.receive(ctx, t.coordinator, whole.Step)
	}
	var waiting []string
	if t.coordinator != "" {
		partners, waiting = t.others(), t.others()
	} else {
		for _, name := range partners {
			if err := t.send(name, part(name)); err != nil {
				return message{}, err
			}
		}
	}
	all := map[string]message{t.region.Name: whole}
	for _, name := range partners {
		var err error
		if all[name], err = t.receive(ctx, name, whole.Step); err != nil {
			return message{}, err
		}
	}
	for _, name := range waiting {
		response, err := respond(all, name)
		if err == nil {
			err = t.send(name, response)
		}
		if err != nil {
			return message{}, err
		}
	}
	return respond(all, t.region.Name)
}
