package flow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// dense is the reference that the tests compare with. It solves for all angles
// and flows at once, so it merges no buses and uses no factor formula.
type dense struct {
	c      *grid.Case
	lost   []int
	island []int
	slack  []int // by island
	lu     mat.LU
}

// islandsOf labels the buses by flooding, in the order of each island's first bus.
func islandsOf(c *grid.Case, lost []int) (island []int, count int) {
	island = slices.Repeat([]int{-1}, len(c.Buses))
	for first := range island {
		if island[first] >= 0 {
			continue
		}
		island[first] = count
		for spread := true; spread; {
			spread = false
			for k, b := range c.Branches {
				if island[b.From] != island[b.To] && !slices.Contains(lost, k) {
					island[b.From], island[b.To], spread = count, count, true
				}
			}
		}
		count++
	}
	return island, count
}

func newDense(c *grid.Case, lost ...int) *dense {
	island, count := islandsOf(c, lost)
	slack := make([]int, count)
	for i := range slack {
		slack[i] = slices.Index(island, i)
	}
	for bus, b := range slices.Backward(c.Buses) {
		if b.Reference {
			slack[island[bus]] = bus
		}
	}
	return newDenseWithSlack(c, lost, island, slack)
}

func newDenseWithSlack(c *grid.Case, lost, island, slack []int) *dense {
	d := &dense{c: c, lost: lost, island: island, slack: slack}
	buses := len(c.Buses)
	a := mat.NewDense(buses+len(c.Branches), buses+len(c.Branches), nil)
	for k, b := range c.Branches {
		if slices.Contains(lost, k) {
			a.Set(buses+k, buses+k, 1)
			continue
		}
		a.Set(b.From, buses+k, 1)
		a.Set(b.To, buses+k, -1)
		a.Set(buses+k, b.From, 1)
		a.Set(buses+k, b.To, -1)
		a.Set(buses+k, buses+k, -b.ReactancePU*b.Tap/c.BaseMVA)
	}
	for _, bus := range slack {
		a.SetRow(bus, make([]float64, buses+len(c.Branches)))
		a.Set(bus, bus, 1)
	}
	d.lu.Factorize(a)
	return d
}

func (d *dense) solve(t *testing.T, injectionMW []float64, shifted bool) (angleRad, flowMW []float64) {
	t.Helper()
	right := append(slices.Clone(injectionMW), make([]float64, len(d.c.Branches))...)
	for _, bus := range d.slack {
		right[bus] = 0
	}
	for k, b := range d.c.Branches {
		if shifted && !slices.Contains(d.lost, k) {
			right[len(injectionMW)+k] = b.ShiftDeg * math.Pi / 180
		}
	}
	var x mat.VecDense
	if err := d.lu.SolveVecTo(&x, false, mat.NewVecDense(len(right), right)); err != nil {
		t.Fatalf("dense solve: %v", err)
	}
	return x.RawVector().Data[:len(injectionMW)], x.RawVector().Data[len(injectionMW):]
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-6*(1+math.Abs(want)) }

func wantNear(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, near) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func line(id string, from, to int, reactancePU float64) grid.Branch {
	return grid.Branch{
		ID: id, From: from, To: to, ReactancePU: reactancePU, Tap: 1,
		RatingMW: math.Inf(1), EmergencyMW: math.Inf(1), Monitored: true, Secured: true,
	}
}

// meshed is a random network whose branches join buses of nearby numbers, as
// those of a real one join nearby places. An odd one also has ties, negative
// and tiny reactances, and several islands and references.
func meshed(r *rand.Rand, buses int, odd bool) *grid.Case {
	c := &grid.Case{BaseMVA: 100, Conditions: []grid.Condition{{ID: "peak", LoadScale: 1}}}
	add := func(from, to int, reactancePU float64) {
		if r.IntN(2) == 0 {
			from, to = to, from
		}
		b := line(fmt.Sprint("L", len(c.Branches)), from, to, reactancePU)
		b.Tap = 0.9 + 0.2*r.Float64()
		if reactancePU > 0.01 && r.IntN(10) == 0 {
			b.ShiftDeg = 3 * r.NormFloat64()
		}
		c.Branches = append(c.Branches, b)
	}
	earlier := func(bus int) int { return bus - 1 - r.IntN(min(bus, 6)) }
	for bus := range buses {
		c.Buses = append(c.Buses, grid.Bus{ID: fmt.Sprint("b", bus), Reference: r.IntN(buses) == 0})
		if bus == 0 {
			continue
		}
		switch kind := r.IntN(40); {
		case !odd || kind > 10:
			add(bus, earlier(bus), 0.02+0.3*r.Float64())
		case kind < 6:
			add(bus, earlier(bus), 0)
		case kind < 8:
			add(bus, earlier(bus), -0.01-0.1*r.Float64())
		case kind < 9:
			add(bus, earlier(bus), 1e-6)
		}
		if r.IntN(5) < 3 {
			add(bus, earlier(bus), 0.02+0.3*r.Float64())
		}
	}
	return c
}

// withResonance hangs a loop on the first bus, in which two buses have a zero
// diagonal in B, so that the factorisation must exchange rows.
func withResonance(c *grid.Case) *grid.Case {
	a, b := len(c.Buses), len(c.Buses)+1
	c.Buses = append(c.Buses, grid.Bus{ID: "ra"}, grid.Bus{ID: "rb"})
	c.Branches = append(c.Branches, line("R1", 0, a, 0.1), line("R2", a, b, -0.1), line("R3", b, 0, 0.1))
	c.Buses[0].Reference = true
	return c
}

// eachNetwork runs a test on seeded networks of every kind, some with branches already lost.
func eachNetwork(t *testing.T, test func(t *testing.T, r *rand.Rand, c *grid.Case, lost []int)) {
	for seed := range testcase.Seeds() {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		small, _ := testcase.Random(seed)
		cases := []*grid.Case{small, meshed(r, 2+r.IntN(30), seed%2 == 0)}
		if seed%6 == 0 {
			cases = append(cases, withResonance(meshed(r, 12, true)))
		}
		for i, c := range cases {
			var lost []int
			for range seed % 3 {
				if len(c.Branches) > 3 {
					lost = append(lost, r.IntN(len(c.Branches)-3))
				}
			}
			t.Run(fmt.Sprintf("seed%d-%d", seed, i), func(t *testing.T) { test(t, r, c, lost) })
		}
	}
}

func randomMW(r *rand.Rand, count int) []float64 {
	mw := make([]float64, count)
	for i := range mw {
		mw[i] = 40 * r.NormFloat64()
	}
	return mw
}
