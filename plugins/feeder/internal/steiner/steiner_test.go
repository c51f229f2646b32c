package steiner

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
)

func exactly(work float64) Settings {
	return Settings{Slack: func(float64) float64 { return 0 }, Work: work, Seed: 1}
}

// bruteForce takes the least spanning tree of every set of nodes that holds the terminals.
func bruteForce(g *Graph) float64 {
	edges := slices.Clone(g.Edges)
	slices.SortFunc(edges, func(a, b Edge) int { return int(math.Copysign(1, a.Weight-b.Weight)) })
	best := math.Inf(1)
	for set := range 1 << g.Nodes() {
		if slices.ContainsFunc(g.Terminals, func(t int32) bool { return set>>t&1 == 0 }) {
			continue
		}
		sets, weight := paths.NewSets(g.Nodes()), 0.0
		for _, e := range edges {
			if set>>e.U&(set>>e.V)&1 == 1 && sets.Join(e.U, e.V) {
				weight += e.Weight
			}
		}
		if !slices.ContainsFunc(g.Terminals, func(t int32) bool { return sets.Find(t) != sets.Find(g.Terminals[0]) }) {
			best = min(best, weight)
		}
	}
	return best
}

func checkTree(t *testing.T, g *Graph, s Solution) {
	t.Helper()
	var edges []Edge
	sets, weight := paths.NewSets(g.Nodes()), 0.0
	for _, e := range s.Edges {
		if edges, weight = append(edges, g.Edges[e]), weight+g.Edges[e].Weight; !sets.Join(g.Edges[e].U, g.Edges[e].V) {
			t.Fatalf("edge %d closes a cycle", e)
		}
	}
	if apart := NewGraph(g.Nodes(), edges, g.Terminals).Unreachable(); len(apart) > 0 || math.Abs(weight-s.Weight) > 1e-9 {
		t.Fatalf("the tree weighs %g, is said to weigh %g, and misses terminals %v", weight, s.Weight, apart)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for seed := range 10 * uint64(testcase.Seeds()) {
		random := rand.New(rand.NewPCG(seed, 7))
		nodes := 4 + random.Int32N(10)
		var edges []Edge
		var terminals []int32
		for i := range 3 * nodes {
			// Ties, zero weights, loops and parallel edges all occur.
			e := Edge{i % nodes, random.Int32N(nodes), float64(random.IntN(6) + int(seed%3))}
			if i < nodes {
				e.V = i / 2
			}
			if seed%2 == 0 {
				e.Weight *= random.Float64()
			}
			edges = append(edges, e)
		}
		for range 2 + random.IntN(6) {
			terminals = append(terminals, random.Int32N(nodes))
		}
		g := NewGraph(int(nodes), edges, terminals)
		want, got := bruteForce(g), Solve(t.Context(), g, exactly(1e9))
		checkTree(t, g, got)
		if bound := Bound(t.Context(), g); math.Abs(got.Weight-want) > 1e-9 || got.Bound != got.Weight || bound > want+1e-9 {
			t.Fatalf("seed %d: weight %g with bounds %g and %g, want %g", seed, got.Weight, got.Bound, bound, want)
		}
	}
}

// The optima are those that the PACE 2018 challenge published.
func TestPublishedOptima(t *testing.T) {
	path := testcase.Shared(t, "data/steiner/optima.csv")
	table, err := formats.ReadTable(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range table.Rows {
		g, err := Read(filepath.Join(filepath.Dir(path), row.Cells[0]))
		if err != nil {
			t.Fatal(err)
		}
		if g.Nodes() > 1500 && !testcase.Long() {
			continue
		}
		want, _ := strconv.ParseFloat(row.Cells[4], 64)
		got := Solve(t.Context(), g, exactly(3e7))
		checkTree(t, g, got)
		t.Log(row.Cells[0], want, got.Weight, got.Bound, got.Nodes)
		if got.Weight > want*1.005 || got.Bound > want {
			t.Errorf("%s: weight %g and bound %g, for an optimum of %g", row.Cells[0], got.Weight, got.Bound, want)
		}
	}
}

func TestRead(t *testing.T) {
	const good = "33D32945 STP File\r\nSECTION Comment\r\nName \"E 1\"\r\nEND\r\nSection Graph\r\nNodes 3\r\nEdges 2\r\nE 1 2 1.5\r\ne\t2 3 2\r\nEND\r\n" +
		"SECTION Terminals\r\nTerminals 2\r\nT 1\r\nT 3\r\nEND\r\nSECTION Coordinates\r\nDD 1 0 0\r\nEND\r\nEOF"
	for _, tc := range []struct{ old, new, want string }{
		{"", "", ""},
		{"T 3", "T 4", `g.stp:14: "4" is not a node`},
		{"1.5", "-1", `g.stp:8: "-1" is not a weight`},
		{"E 1 2", "A 1 2", "arcs and prizes are not supported"},
		{"Edges 2", "Edges 3", "declares 3 edges and lists 2"},
		{good, "", "does not give the number of nodes"},
	} {
		path := filepath.Join(t.TempDir(), "g.stp")
		if err := os.WriteFile(path, []byte(strings.Replace(good, tc.old, tc.new, 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		g, err := Read(path)
		if tc.want == "" && (err != nil || Solve(t.Context(), g, exactly(1e6)).Weight != 3.5) || tc.want != "" && (err == nil || !strings.Contains(err.Error(), tc.want)) {
			t.Errorf("with %q: error %v, want %q", tc.new, err, tc.want)
		}
	}
}
