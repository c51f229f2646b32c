package pypsa

import "strconv"

// idSpace is a set of names that are taken.
type idSpace map[string]bool

// claim takes a name, or else the first of name-2, name-3, ... that is free.
func (s idSpace) claim(name string) string {
	id := name
	for n := 2; s[id]; n++ {
		id = name + "-" + strconv.Itoa(n)
	}
	s[id] = true
	return id
}

// assignIDs gives each component its name, with its kind before it if another kind has that name too.
func (r *reader) assignIDs(sheets ...*sheet) {
	uses := map[string]int{}
	for _, s := range sheets {
		for _, c := range s.rows {
			uses[c.name]++
		}
	}
	for name, count := range uses {
		r.ids[name] = count == 1
	}
	for _, s := range sheets {
		for _, c := range s.rows {
			if c.id = c.name; uses[c.name] > 1 {
				c.id = r.ids.claim(s.noun + ":" + c.name)
			}
		}
	}
}
