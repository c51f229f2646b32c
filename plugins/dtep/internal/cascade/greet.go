package cascade

import (
	"bytes"
	"cmp"
	"context"
	"crypto/ecdh"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

const (
	stepRoles    = "roles"
	stepGreeting = "greeting"
	stepKeys     = "keys"
	// protocol changes with any change to the steps or their arithmetic.
	protocol = 1
)

// greeting opens a run between two regions.
type greeting struct {
	// Terms are what both must hold alike: options, conditions and their ties.
	Terms map[string]string `json:"terms"`
	// Key is the sender's public key for the masks.
	Key []byte `json:"key"`
}

// disagreement is bad input that the other regions may be told of.
type disagreement struct {
	summary string
	faults  grid.Faults
}

func (d *disagreement) Error() string { return d.faults.Error() }

func (d *disagreement) Unwrap() error { return d.faults }

// terms are those that hold among all regions.
func (p *party) terms() map[string]string {
	terms := map[string]string{"the protocol": fmt.Sprint(protocol), "the regions": strings.Join(p.talk.mail.Regions(), ", ")}
	for name, value := range map[string]any{
		"option coupling": p.Coupling, "option warm_start": !p.FlatStart,
		"option penalty": p.Penalty, "option penalty_growth": p.Growth, "option tolerance_mw": p.ToleranceMW, "option gap": p.Gap,
		"option gap_cost": *cmp.Or(p.GapCost, &inf), "option max_rounds": p.MostRounds, "option max_trials": p.MostTrials,
		"option outages": p.Rules.Outages, "option operating_weight": p.Rules.OperatingWeight, "option budget": *cmp.Or(p.Rules.Budget, &inf),
		"whether --plan is given": p.Fixed != nil, "whether option start is given": p.Start != nil,
	} {
		terms[name] = fmt.Sprint(value)
	}
	for i, c := range p.Own.Conditions {
		terms[fmt.Sprint("condition ", i+1)] = fmt.Sprintf("%s, of %v expected hours", c.ID, c.WeightHours())
	}
	for _, tie := range p.Ties {
		terms[tieTerm(tie)] = p.describe(tie)
	}
	return terms
}

func tieTerm(t region.Tie) string { return "tie " + t.ID }

func (p *party) describe(t region.Tie) string {
	text := fmt.Sprintf("from %s in %s to %s in %s, rated %.10g MW and %.10g in an emergency", t.From, t.FromRegion, t.To, t.ToRegion, t.RatingMW, t.EmergencyMW)
	if t.Link {
		text += ", a link"
	} else {
		text += fmt.Sprintf(", reactance %.10g p.u. on 100 MVA, shift %.10g rad", 100*t.RadPerMW, t.ShiftRad)
	}
	if !t.Secured {
		text += ", not secured"
	}
	if t.MaxCount > 0 {
		text += fmt.Sprintf(", up to %d at %.10g a year", t.MaxCount, t.AnnualCost)
	}
	for _, plan := range []*grid.Plan{p.Fixed, p.Start} {
		if plan != nil && t.MaxCount > 0 {
			text += fmt.Sprintf(", %d in the given plan", plan.Count(t.ID))
		}
	}
	return text
}

// agreeRoles makes sure that the regions name the same coordinator: otherwise they could wait for each other for ever.
// Each tells all others before it listens, since any of them may take itself for a contact.
func (t *talk) agreeRoles(ctx context.Context) (err error) {
	for _, name := range t.others() {
		if err := t.send(name, message{Step: stepRoles, Coordinator: t.coordinator}); err != nil {
			return err
		}
	}
	roles := func(coordinator string) map[string]string {
		if coordinator == "" {
			return map[string]string{"option mode": "peers"}
		}
		return map[string]string{"option mode": "coordinator " + coordinator}
	}
	for _, name := range t.contacts() {
		m, lost := t.receive(ctx, name, stepRoles)
		if lost != nil {
			return cmp.Or(err, lost)
		}
		err = cmp.Or(err, compare(t.region.Name, name, roles(t.coordinator), roles(m.Coordinator)))
	}
	return err
}

// greet makes sure that the regions speak of the same problem, and sets up the masks.
func (t *talk) greet(ctx context.Context, terms map[string]string) error {
	if err := t.agreeRoles(ctx); err != nil {
		return err
	}
	// A mask that came again on another number would give away the difference. So the key follows from all that the numbers do.
	secret := sha256.Sum256(fmt.Appendf(nil, "%x %q", t.mail.Secret(), terms))
	private, err := ecdh.X25519().NewPrivateKey(secret[:])
	if err != nil {
		return err
	}
	keys, whole := map[string][]byte{t.region.Name: private.PublicKey().Bytes()}, message{Step: stepGreeting, Greetings: map[string]greeting{}}
	for _, name := range t.others() {
		g := greeting{Terms: maps.Clone(terms), Key: keys[t.region.Name]}
		for _, tie := range t.region.Ties {
			if tie.Neighbour() != name {
				delete(g.Terms, tieTerm(tie))
			}
		}
		whole.Greetings[name] = g
	}
	part := func(to string) message {
		return message{Step: stepGreeting, Greetings: map[string]greeting{to: whole.Greetings[to]}}
	}
	response, err := t.exchange(ctx, whole, t.others(), part, passOnGreetings)
	if err != nil {
		return err
	}
	for _, name := range t.others() {
		if err := compare(t.region.Name, name, whole.Greetings[name].Terms, response.Greetings[name].Terms); err != nil {
			return err
		}
		keys[name] = response.Greetings[name].Key
	}
	if t.masks, err = newMasks(t.region.Name, private, keys); err != nil {
		return err
	}
	return t.confirm(ctx, keys)
}

// confirm makes sure that all hold the same keys. A region that has started again with other data
// has another key, and would otherwise take the messages of the earlier run for answers to its own.
func (t *talk) confirm(ctx context.Context, keys map[string][]byte) error {
	digest := sha256.Sum256(fmt.Appendf(nil, "%x", keys))
	own := message{Step: stepKeys, Keys: digest[:]}
	respond := func(all map[string]message, _ string) (message, error) {
		for _, m := range all {
			if !bytes.Equal(m.Keys, own.Keys) {
				return message{Step: stepKeys}, nil
			}
		}
		return own, nil
	}
	response, err := t.exchange(ctx, own, t.others(), func(string) message { return own }, respond)
	if err == nil && !bytes.Equal(response.Keys, own.Keys) {
		return grid.Faults{{Problem: "a region has started again with other data or options, in the middle of a run", Remedy: "start all regions again"}}
	}
	return err
}

func passOnGreetings(all map[string]message, to string) (message, error) {
	response := message{Step: stepGreeting, Greetings: map[string]greeting{}}
	for from, m := range all {
		if from != to {
			response.Greetings[from] = m.Greetings[to]
		}
	}
	return response, nil
}

func compare(own, other string, here, there map[string]string) error {
	both := maps.Clone(here)
	maps.Copy(both, there)
	d := &disagreement{}
	for _, name := range slices.Sorted(maps.Keys(both)) {
		if here[name] == there[name] {
			continue
		}
		said := func(terms map[string]string) string {
			if text, has := terms[name]; has {
				return fmt.Sprintf("%q", text)
			}
			return "none"
		}
		d.summary = fmt.Sprintf("regions %s and %s disagree about %s", own, other, name)
		d.faults = append(d.faults, grid.Fault{
			Problem: fmt.Sprintf("%s: %s has %s, and %s has %s", d.summary, own, said(here), other, said(there)), Remedy: "make it the same in both",
		})
	}
	if d.faults == nil {
		return nil
	}
	return d
}
