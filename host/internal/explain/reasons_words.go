package explain

import (
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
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
		table.Add(r.name, string(r.need), r.cause.Condition, r.cause.Contingency, r.cause.Element, blankIfZero(r.cause.ExcessMW),
			r.cost, benefit, net, ratio, shedMWh, voll, blankIfZero(r.firstYear), strings.Join(r.ids, ";"), r.words(s.Case, s.Rules.Dispatch == grid.DispatchStored))
	}
	if e.add(table); len(open) > 0 {
		e.note(TopicLeftOut, "The worth of %s is not settled.", prose.List(open, 5))
	}
}

func (r *reason) words(c *grid.Case, isStored bool) string {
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
	namesCondition, p := len(c.Conditions) > 1, periodOf(c)
	switch {
	case r.need == needSecurity && (r.cause.Element == "" || r.finding != ""):
		say("%s", strings.TrimSpace(without+", no dispatch is secure. "+r.finding))
	case r.need == needSecurity && isStored:
		say("%s, the stored dispatch is not secure: %s.", without, r.cause.harm(namesCondition))
	case r.need == needSecurity:
		say("%s, no dispatch is secure. With the one that comes nearest, %s.", without, r.cause.harm(namesCondition))
	case r.need == needMethod:
		say("%s", strings.TrimSpace(without+", the method rejects the plan. "+r.rejection))
	case r.benefit != nil:
		say("%s", r.worth(without, p))
	case r.need == "":
		say("Whether it is needed is not settled.")
	}
	if r.otherOutages > 0 {
		say("That dispatch also fails at least %s.", prose.Count(r.otherOutages, "other outage", "other outages"))
	}
	if r.dearestOutage != "" {
		say("The outage whose cost would rise most is %s, by %s.", r.dearestOutage, prose.Money(r.dearestRise))
	}
	if r.firstYear != 0 {
		say("The first year to fail is %d.", r.firstYear)
	}
	switch {
	case r.assumesVoll:
		say("To stay secure, %s MWh of load would have to be shed %s. At an assumed %s per MWh that would cost %s %s, against its own %s.",
			energy(r.extraShedMWh), p.yearly, prose.Money(assumedVollPerMWh), prose.Money(*r.benefit), p.words, prose.Money(r.cost))
	case r.need == needSecurity || r.need == needMethod:
	case r.cause.Element != "":
		say("%s", r.cause.words(without, namesCondition))
	case r.suppliedMWh != nil:
		say("%s", r.supply(p))
	}
	return strings.Join(sentences, " ")
}

func (r *reason) supply(p period) string {
	subject := "it supplies"
	if r.count > 1 {
		subject = fmt.Sprintf("the %d supply", r.count)
	}
	if *r.suppliedMWh < negligibleMW {
		return fmt.Sprintf("With no outage, %s nothing.", subject)
	}
	return fmt.Sprintf("With no outage, %s %s MWh %s.", subject, energy(*r.suppliedMWh), p.yearly)
}

// words tell of a cause that costs money, and no more surely than its evidence allows.
func (c cause) words(without string, namesCondition bool) string {
	before := ""
	if c.precedesMoves {
		before = " before any redispatch"
	}
	switch c.evidence {
	case byCheck:
		return fmt.Sprintf("%s, %s%s.", without, c.harm(namesCondition), c.contrast())
	case byPowerFlow:
		return fmt.Sprintf("%s, at the plan's dispatch, %s%s%s.", without, c.harm(namesCondition), before, c.contrast())
	}
	state := "with no outage"
	if c.Contingency != "" {
		state = "after " + c.loss()
	}
	text := fmt.Sprintf("The limit whose cost per MW would rise most is that of %s, %s%s", c.Element, state, c.where(namesCondition))
	if c.ExcessMW == 0 {
		return text + "."
	}
	return fmt.Sprintf("%s: the plan's dispatch would pass it by %s MW%s%s.", text, prose.Quantity(c.ExcessMW), before, c.contrast())
}

// harm reads like: the loss of A in condition peak overloads B by 40 MW.
func (c cause) harm(namesCondition bool) string {
	if c.Contingency == "" {
		return fmt.Sprintf("%s is overloaded by %s MW%s, with no outage", c.Element, prose.Quantity(c.ExcessMW), c.where(namesCondition))
	}
	return fmt.Sprintf("%s%s overloads %s by %s MW", c.loss(), c.where(namesCondition), c.Element, prose.Quantity(c.ExcessMW))
}

func (c cause) loss() string {
	if c.listed {
		return "contingency " + c.Contingency
	}
	return "the loss of " + c.Contingency
}

func (c cause) where(namesCondition bool) string {
	if namesCondition {
		return " in condition " + c.Condition
	}
	return ""
}

func (c cause) contrast() string {
	if c.plannedMW <= negligibleMW {
		return ""
	}
	return fmt.Sprintf(", against %s MW with the whole plan", prose.Quantity(c.plannedMW))
}

func (r *reason) worth(without string, p period) string {
	benefit, cost := prose.Money(*r.benefit), prose.Money(r.cost)
	subject := "It does not pay"
	if r.count > 1 {
		subject = fmt.Sprintf("The last of the %d does not pay", r.count)
	}
	switch {
	case *r.benefit <= -cent:
		return fmt.Sprintf("%s: it adds %s %s to the other costs, besides its own %s.", subject, prose.Money(-*r.benefit), p.words, cost)
	case *r.benefit < r.cost:
		return fmt.Sprintf("%s: it saves %s %s, and costs %s.", subject, benefit, p.words, cost)
	case r.isJudged:
		return fmt.Sprintf("%s, the other costs would be %s more %s by the method's measure%s, against its own %s.", without, benefit, p.words, r.breakdown(), cost)
	case r.parts["overload"] >= cent:
		return fmt.Sprintf("%s, the other costs would be %s more %s%s, against its own %s.", without, benefit, p.words, r.breakdown(), cost)
	case r.need == needSupply:
		return fmt.Sprintf("%s, the network would shed %s MWh more load %s, and cost %s more %s to run, against its own %s.",
			without, energy(r.extraShedMWh), p.yearly, benefit, p.words, cost)
	}
	return fmt.Sprintf("%s, the network would cost %s more %s to run, against its own %s.", without, benefit, p.words, cost)
}

// breakdown reads like: (operation +900; outage cost -20).
func (r *reason) breakdown() string {
	var parts []string
	var last string
	for _, name := range largestFirst(r.parts) {
		amount, sign := r.parts[name], "+"
		if amount < 0 {
			sign = ""
		}
		if math.Abs(amount) >= cent {
			last = strings.ReplaceAll(name, "_", " ")
			parts = append(parts, last+" "+sign+prose.Money(amount))
		}
	}
	switch len(parts) {
	case 0:
		return ""
	case 1:
		return ", all in " + last
	}
	return " (" + strings.Join(parts, "; ") + ")"
}
