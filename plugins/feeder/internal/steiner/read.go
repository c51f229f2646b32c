package steiner

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

const (
	mostNodes  = 50_000_000
	mostFaults = 20
)

type reader struct {
	at        grid.Source
	section   string
	counts    map[string]int // as the file declares them
	edges     []Edge
	terminals []int32
	faults    grid.Faults
}

// Read reads a graph in the format of SteinLib (.stp) or PACE (.gr). Its error is a [grid.Faults].
func Read(path string) (*Graph, error) {
	text, err := formats.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	r := reader{at: grid.Source{File: path}, counts: map[string]int{}}
	for line := range strings.Lines(strings.TrimPrefix(string(text), "\ufeff")) {
		r.at.Line++
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(strings.ToLower(line)); len(words) > 0 && len(r.faults) < mostFaults {
			r.line(words[0], words[1:])
		}
	}
	if r.at.Line = 0; len(r.faults) == 0 {
		r.checkCount("nodes", r.counts["nodes"])
		r.checkCount("edges", len(r.edges))
		r.checkCount("terminals", len(r.terminals))
	}
	if len(r.faults) > 0 {
		return nil, r.faults
	}
	return NewGraph(r.counts["nodes"], r.edges, r.terminals), nil
}

func (r *reader) fail(value, problem, remedy string) {
	r.faults = append(r.faults, grid.Fault{Source: r.at, Value: value, Problem: problem, Remedy: remedy})
}

func (r *reader) line(key string, values []string) {
	switch {
	case key == "section" && len(values) > 0:
		r.section = values[0]
		if r.section == "maximumdegrees" || r.section == "nodeweights" {
			r.fail(r.section, "belongs to another kind of Steiner problem", "give a graph with edge weights and terminals only")
		}
	case key == "end" || key == "eof":
		r.section = ""
	case r.section != "graph" && r.section != "terminals":
	case (key == "nodes" || key == "edges" || key == "terminals") && len(values) == 1:
		n, err := strconv.Atoi(values[0])
		if _, repeated := r.counts[key]; err != nil || n < 0 || n > mostNodes || repeated {
			r.fail(values[0], "cannot be the number of "+key, fmt.Sprintf("give it once, as a whole number up to %d", mostNodes))
			return
		}
		r.counts[key] = n
	case key == "e" && len(values) == 3:
		weight, err := strconv.ParseFloat(values[2], 64)
		if err != nil || !(weight >= 0) || weight > math.MaxFloat32 {
			r.fail(values[2], "is not a weight", "give a number that is not negative")
		}
		r.edges = append(r.edges, Edge{r.node(values[0]), r.node(values[1]), weight})
	case key == "t" && len(values) == 1:
		r.terminals = append(r.terminals, r.node(values[0]))
	case key == "root" && len(values) == 1:
		r.terminals = append(r.terminals, r.node(values[0]))
		r.counts["terminals"]++
	default:
		r.fail(strings.Join(append([]string{key}, values...), " "), "is not understood",
			"write an edge as E FROM TO WEIGHT and a terminal as T NODE; arcs and prizes are not supported")
	}
}

func (r *reader) node(word string) int32 {
	n, err := strconv.Atoi(word)
	if err != nil || n < 1 || n > r.counts["nodes"] {
		r.fail(word, "is not a node", fmt.Sprintf("nodes count from 1 to the number after Nodes, which is %d", r.counts["nodes"]))
	}
	return int32(n - 1)
}

func (r *reader) checkCount(what string, found int) {
	if declared, ok := r.counts[what]; !ok {
		r.fail("", "does not give the number of "+what, "a Steiner graph has a SECTION Graph with Nodes and Edges, and a SECTION Terminals with Terminals")
	} else if declared != found {
		r.fail("", fmt.Sprintf("declares %d %s and lists %d", declared, what, found), "correct the number, or see whether the file is cut short")
	}
}
