package result

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// Costs are the parts of the objective, as far as they are known.
type Costs struct {
	Investment, Operation, Shedding *float64
	// Overload is left out where overloads have no price.
	Overload *float64
	// Own are a method's terms that stand beside the standard parts.
	Own []OwnCost
}

// OwnCost is a part of the objective that only its method knows.
type OwnCost struct {
	Name   string
	Amount float64
}

// MarshalJSON gives one flat object, so that its members add up to the objective.
func (c Costs) MarshalJSON() ([]byte, error) {
	parts := []field{{"investment", c.Investment}, {"operation", c.Operation}, {"shedding", c.Shedding}}
	if c.Overload != nil {
		parts = append(parts, field{"overload", c.Overload})
	}
	for _, own := range c.Own {
		parts = append(parts, field{own.Name, own.Amount})
	}
	text := []byte("{")
	for i, part := range parts {
		amount, err := json.Marshal(part.value)
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "%s%s:%s", separator(i, ""), quote(part.name), amount)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (c *Costs) UnmarshalJSON(text []byte) error {
	var parts map[string]*float64
	if err := json.Unmarshal(text, &parts); err != nil {
		return err
	}
	standard := map[string]**float64{"investment": &c.Investment, "operation": &c.Operation, "shedding": &c.Shedding, "overload": &c.Overload}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if part, ok := standard[name]; ok {
			*part = parts[name]
		} else if parts[name] != nil {
			c.Own = append(c.Own, OwnCost{name, *parts[name]})
		}
	}
	return nil
}
