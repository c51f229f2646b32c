package explain

import (
	"fmt"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/prose"
)

func (e *Explanation) addReasons(s Subject, reasons []*reason) {
	p := periodOf(s.Case)
	table := method.NewTable("reasons", method.Text("id"), method.Text("need"),
		method.Text("condition"), method.Text("contingency"), method.Text("element"), method.Number("excess_mw", "MW"),
		method.Number("cost", p.unit), method.Number("benefit", p.unit), method.Number("net_benefit", p.unit),
		method.Number("benefit_cost_ratio", ""), method.Number("extra_shed_mwh", "MWh/year"), method.Number("assumed_voll", "money/MWh"),
		method.Integer("first_insecure_year"), method.Text("candidates"), method.Text("reason"))
	var open []string
	for _, r := range reasons {
		var benefit, net, ratio, shedMWh, voll any
		if r.benefit != nil {
			benefit, net = *r.benefit, *r.benefit-r.cost
		}
		if r.benefit != nil && r.cost > 0 {
			ratio = *r.benefit / r.cost
		}
		if r.benefit != nil && !r.isJudged {
			shedMWh = r.extraShedMWh
		}
		if r.assumesVoll {
			voll = assumedVollPerMWh
		}
		if r.need == "" && (canRun(s.Report) || s.Judge != nil) {
			open = append(open, r.name)
		}
		table.Add(r.name, string(r.need), r.worst.Condition, r.worst.Contingency, r.worst.Element, blankIfZero(r.worst.ExcessMW),
			r.cost, benefit, net, ratio, shedMWh, voll, blankIfZero(r.firstYear), strings.Join(r.ids, ";"), r.words(s.Case))
	}
	if e.add(table); len(open) > 0 {
		e.note(TopicLeftOut, "The worth of %s is not settled.", prose.List(open, 5))
	}
}

func (r *reason) words(c *grid.Case) string {
	var sentences []string
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	if r.isRequired {
		say("A min_count calls for it.")
	}
	if len(r.replaced) > 0 {
		say("It replaces %s.", prose.List(r.replaced, mostNamed))
	}
	without := "Without it"
	switch {
	case r.count > 1:
		without = fmt.Sprintf("With %d in place of %d", r.count-1, r.count)
	case len(r.dependants) > 0:
		say("It is weighed together with what requires it: %s.", prose.List(r.dependants, mostNamed))
		without = "Without them"
	}
	namesCondition := len(c.Conditions) > 1
	switch {
	case r.need == needSecurity && (r.worst.Element == "" || r.finding != ""):
		say("%s", strings.TrimSpace(without+", no dispatch is secure. "+r.finding))
	case r.need == needSecurity:
		say("%s, no dispatch is secure: %s.", without, r.harm(namesCondition))
	case r.need == needMethod:
		say("%s", strings.TrimSpace(without+", the method rejects the plan. "+r.rejection))
	case r.worst.Element != "":
		say("%s, at the plan's dispatch, %s.", without, r.harm(namesCondition))
	case r.unservedMW > 0:
		say("%s, %s MW of load has no supply.", without, prose.Quantity(r.unservedMW))
	case r.need != "":
		say("%s, nothing more is overloaded at the plan's dispatch.", without)
	}
	if r.otherOutages > 0 {
		say("%s either.", prose.Count(r.otherOutages, "other outage is not survived", "other outages are not survived"))
	}
	if r.firstYear != 0 {
		say("The first year to fail is %d.", r.firstYear)
	}
	if r.benefit != nil {
		say("%s", r.worth(periodOf(c)))
	}
	return strings.Join(sentences, " ")
}

// harm reads like: the loss of A in condition peak overloads B by 40 MW.
func (r *reason) harm(namesCondition bool) string {
	v, where := r.worst, ""
	if namesCondition {
		where = " in condition " + v.Condition
	}
	excess := prose.Quantity(v.ExcessMW)
	switch {
	case v.Contingency == "":
		return fmt.Sprintf("%s is overloaded by %s MW%s, with no outage", v.Element, excess, where)
	case r.listed:
		return fmt.Sprintf("contingency %s%s overloads %s by %s MW", v.Contingency, where, v.Element, excess)
	}
	return fmt.Sprintf("the loss of %s%s overloads %s by %s MW", v.Contingency, where, v.Element, excess)
}

func (r *reason) worth(p period) string {
	benefit, cost, shed := prose.Money(*r.benefit), prose.Money(r.cost), energy(r.extraShedMWh)
	switch {
	case r.assumesVoll:
		return fmt.Sprintf("To stay secure, %s MWh of load would have to be shed a year. At an assumed %s per MWh that would cost %s %s, against its own %s.",
			shed, prose.Money(assumedVollPerMWh), benefit, p.words, cost)
	case *r.benefit < 0:
		return fmt.Sprintf("It does not pay: it adds %s %s to the other costs, besides its own %s.", prose.Money(-*r.benefit), p.words, cost)
	case *r.benefit < r.cost:
		return fmt.Sprintf("It does not pay: it saves %s %s, and costs %s.", benefit, p.words, cost)
	case r.need == needSupply:
		return fmt.Sprintf("Running the network would then shed %s MWh more load a year, and cost %s more %s, against its own %s.", shed, benefit, p.words, cost)
	case r.isJudged:
		return fmt.Sprintf("By the method's own measure, the other costs would then be %s more %s, against its own %s.", benefit, p.words, cost)
	}
	return fmt.Sprintf("Running the network would then cost %s more %s, against its own %s.", benefit, p.words, cost)
}
