package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Cycle is a periodic orbit.
type Cycle struct {
	Period    float64
	Stability Stability
	// Multipliers are the Floquet multipliers, largest first, without a flow's trivial one.
	// They are nil where they could not be computed.
	Multipliers []complex128
	Min, Max    []float64
	// Points trace the orbit once round. The cycles of a CycleBranch have none.
	Points [][]float64
}

// Cycles is the result of a search for cycles.
type Cycles struct {
	// Cycles are in order of period.
	Cycles []Cycle
	// Caveats say what may be missing.
	Caveats []string
}

// cycleSegments is the number of shooting segments. More of them bear stronger instability.
const cycleSegments = 6

// multiplierNoise is how near 1 a computed multiplier's modulus counts as 1.
const multiplierNoise = 1e-7

func cycleSpectrum(multipliers []complex128) arc.Spectrum {
	s := spectrumOf(multipliers, true)
	// Beside a huge multiplier, rounding swamps the others.
	if s.Noise = multiplierNoise; len(s.Margins) > 0 {
		s.Noise += 1e-12 * s.Margins[len(s.Margins)-1]
	}
	return s
}

func cycleStability(multipliers []complex128) Stability {
	return stabilityOf(cycleSpectrum(multipliers))
}

// Cycles finds the cycles at v: the one that the run reaches, and for a flow those that are born
// at a Hopf point within the range of any parameter and last until v. progress may be nil.
func (m *Model) Cycles(ctx context.Context, v Values, progress func(done, total int)) (*Cycles, error) {
	o, err := m.Outcome(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	result := &Cycles{}
	if reached, ok := m.cycleOf(ctx, v, o); ok {
		result.Cycles = []Cycle{reached}
	}
	if reason := m.whyNoCycleBranches(v); reason != "" {
		result.Caveats = []string{reason}
		return result, nil
	}
	found := make([]Cycles, len(m.Parameters))
	var lock sync.Mutex
	done := 0
	inParallel(ctx, len(m.Parameters), func() func(int) {
		return func(i int) {
			found[i] = m.cyclesFromHopfPoints(ctx, v, i)
			lock.Lock()
			defer lock.Unlock()
			if done++; progress != nil {
				progress(done, len(m.Parameters))
			}
		}
	})
	for _, f := range found {
		result.Cycles, result.Caveats = mergeCycles(result.Cycles, f.Cycles), append(result.Caveats, f.Caveats...)
	}
	return result, ctx.Err()
}

func (m *Model) whyNoCycleBranches(v Values) string {
	switch {
	case m.Discrete:
		return "for a map, only the periodic orbit that the run reaches is listed"
	case !m.system(v).Autonomous:
		return "the equations depend on t, so cycles are not searched for"
	case len(m.States) > flow.MostShootingStates:
		return fmt.Sprintf("cycles are followed only in models of up to %d states", flow.MostShootingStates)
	}
	return ""
}

func (m *Model) cyclesFromHopfPoints(ctx context.Context, v Values, parameter int) Cycles {
	p, value := m.Parameters[parameter], v.Parameters[parameter]
	r := Range{min(p.Range.Min, value), max(p.Range.Max, value)}
	if m.file.Parameters[parameter].Range == nil { // an inferred range may cut a branch short
		r = Range{3 * min(r.Min, 0), 3 * max(r.Max, 0)}
	}
	sweep := m.Allowed(v, Sweep{parameter, r})
	if p.Integer || m.CheckSweep(v, sweep) != nil {
		return Cycles{}
	}
	c, _ := m.followHopfCycles(ctx, v, m.followEquilibria(ctx, v, sweep).finish())
	return Cycles{c.cyclesAt(ctx, value), c.Caveats}
}

// mergeCycles adds those of more that known lacks.
func mergeCycles(known, more []Cycle) []Cycle {
	for _, c := range more {
		if !slices.ContainsFunc(known, c.Same) {
			known = append(known, c)
		}
	}
	slices.SortStableFunc(known, func(a, b Cycle) int { return cmp.Compare(a.Period, b.Period) })
	return known
}

// Same reports whether two results describe one orbit.
func (c Cycle) Same(other Cycle) bool {
	swing := linalg.Moved(c.Max, -1, c.Min)
	for i := range swing {
		swing[i] += 1e-6*math.Abs(c.Max[i]) + 1e-12
	}
	return math.Abs(c.Period-other.Period) < 1e-4*c.Period &&
		max(linalg.Distance(c.Min, other.Min, swing), linalg.Distance(c.Max, other.Max, swing)) < 1e-3
}

// CycleOf describes the cycle of an outcome at v, if it has one.
func (m *Model) CycleOf(v Values, o Outcome) (Cycle, bool) {
	return m.cycleOf(context.Background(), v, o)
}

// CycleOfContext is CycleOf that can be cancelled. Its only error is ctx's.
func (m *Model) CycleOfContext(ctx context.Context, v Values, o Outcome) (Cycle, bool, error) {
	cycle, found := m.cycleOf(ctx, v, o)
	if err := ctx.Err(); err != nil {
		return Cycle{}, false, err
	}
	return cycle, found, nil
}

func (m *Model) cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool) {
	if o.Kind != OutcomeCycle || m.Check(v) != nil || len(o.State) != len(m.States) {
		return Cycle{}, false
	}
	s := m.system(v)
	if m.Discrete {
		return mapCycle(s, o.State, int(o.Period)), true
	}
	shooting := flow.NewShooting(s, o.State, cycleSegments, m.sizes(v), 1e-11)
	shooting.StopWith(ctx)
	shooting.Budget = 20_000
	z := shooting.Guess(o.State, o.Period)
	if s.N > flow.MostShootingStates {
		outline := shooting.Outline(z, 6, 1e-10)
		return Cycle{Period: o.Period, Stability: Undecided, Min: outline.Min, Max: outline.Max, Points: outline.Points}, true
	}
	solver := arc.Solver{Problem: shooting, Tolerance: 1e-7}
	if !o.Neutral {
		if better := solver.Correct(z, nil); better != nil && linalg.Distance(better, z, shooting.Weights(z)) < 1e-3 {
			z = better
		}
	}
	return describeCycle(shooting, z, true), true
}

func mapCycle(s *system.System, x []float64, period int) Cycle {
	c := Cycle{Period: float64(period), Points: orbitThrough(s, x, period)}
	box := extentOf(x)
	for _, point := range c.Points {
		box.add(point)
	}
	if _, jacobian, ok := power(s, x, period); ok {
		c.Multipliers = largestFirst(linalg.Eigenvalues(jacobian, s.N))
	}
	c.Min, c.Max, c.Stability = box.low, box.high, stabilityOf(spectrumOf(c.Multipliers, true))
	return c
}

func largestFirst(values []complex128) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return values
}

func multipliersAt(shooting *flow.Shooting, z []float64) []complex128 {
	if _, _, ok := shooting.Linearize(z, z); !ok {
		return nil
	}
	return largestFirst(shooting.Multipliers(system.Present(make([]bool, shooting.System.N))))
}

func describeCycle(shooting *flow.Shooting, z []float64, withPoints bool) Cycle {
	c := Cycle{Period: shooting.Period(z), Multipliers: multipliersAt(shooting, z)}
	detail, tolerance := 0, 1e-8
	if withPoints {
		detail, tolerance = 6, 1e-11
	}
	outline := shooting.Outline(z, detail, tolerance)
	if !shooting.FollowsFlow() {
		c.Multipliers = nil // the variations miss a jump in the equations
	}
	c.Stability, c.Min, c.Max, c.Points = cycleStability(c.Multipliers), outline.Min, outline.Max, outline.Points
	return c
}
