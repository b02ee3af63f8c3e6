package dynamics

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
)

// PointKind names a bifurcation.
type PointKind string

// The kinds of bifurcation. At a Border, an equilibrium crosses a corner of the equations.
const (
	Hopf          PointKind = "hopf"
	Fold          PointKind = "fold"
	Transcritical PointKind = "transcritical"
	Pitchfork     PointKind = "pitchfork"
	Flip          PointKind = "flip"
	NeimarkSacker PointKind = "neimark-sacker"
	Border        PointKind = "border"
	CycleFold     PointKind = "cycle-fold"
)

// Criticality says whether the orbit born at a bifurcation attracts (Supercritical) or repels.
type Criticality string

// The criticalities.
const (
	Supercritical Criticality = "supercritical"
	Subcritical   Criticality = "subcritical"
	Degenerate    Criticality = "degenerate"
)

// Bifurcation is a parameter value at which behaviour changes.
type Bifurcation struct {
	Kind  PointKind
	Value float64
	State []float64
	// Period is that of the orbit that bifurcates, or 0 for an equilibrium.
	Period float64
	// Frequency is in radians per unit of time or per step, at a Hopf or NeimarkSacker point.
	Frequency float64
	// Criticality is set at the Hopf, NeimarkSacker and Flip points of equilibria. At the first
	// two, LyapunovCoefficient is Kuznetsov's first one, with |q| = 1; it is negative where supercritical.
	Criticality         Criticality
	LyapunovCoefficient float64
	// Bracket holds Value. If Converged is false, it is wider than was asked for.
	Bracket   Range
	Converged bool
}

// End says why a branch stops.
type End string

// The ways for a branch to end. After EndStalled or EndBudget it may go on unseen.
const (
	EndRange     End = "range"      // the edge of the sweep
	EndBoundary  End = "boundary"   // a population reaches zero
	EndUnbounded End = "unbounded"  // a state grows without bound
	EndClosed    End = "closed"     // it returns to its start
	EndBorder    End = "border"     // at a jump in the equations
	EndHopf      End = "hopf"       // a cycle shrinks to a Hopf point
	EndFlip      End = "flip"       // a doubled cycle merges into one of half its period
	EndPeriod    End = "period"     // a cycle's period grows without bound
	EndFrequency End = "frequency"  // a Hopf curve's frequency reaches zero
	EndStalled   End = "stalled"    // Newton's method stopped converging
	EndBudget    End = "work-limit" // the work budget ran out
)

// Branch is a curve of equilibria.
type Branch struct {
	Points []BranchPoint
	// Ends belong to the first and the last point.
	Ends [2]End
}

// BranchPoint is an equilibrium at one value of the parameter.
type BranchPoint struct {
	Value     float64
	State     []float64
	Stability Stability
}

// Diagram is what happens to the equilibria as one parameter varies.
type Diagram struct {
	Sweep Sweep
	// Branches hold a single point each if the parameter is an integer.
	Branches []Branch
	// Points are in order of value. For a map they include those of short periodic orbits.
	Points []Bifurcation
	// Caveats say what may be missing.
	Caveats []string
}

// Bifurcations follows every branch of equilibria across a sweep and locates its bifurcations.
func (m *Model) Bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	if err := m.CheckSweep(v, sweep); err != nil {
		return nil, err
	}
	if m.Parameters[sweep.Parameter].Integer {
		return m.stepThrough(ctx, v, sweep)
	}
	c := m.followEquilibria(ctx, v, sweep)
	if m.Discrete && c.system.Autonomous {
		c.followPeriodicOrbits(ctx, v)
	}
	return c.finish(), ctx.Err()
}

// FollowBranch is Bifurcations for the one branch through an equilibrium at v, without any search.
func (m *Model) FollowBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error) {
	if err := m.CheckSweep(v, sweep); err != nil {
		return nil, err
	}
	value := v.Parameters[sweep.Parameter]
	if m.Parameters[sweep.Parameter].Integer || value < sweep.Min || value > sweep.Max || len(from.State) != len(m.States) {
		return nil, errors.New("a branch needs an equilibrium of the model, and a continuous parameter whose value lies in the sweep")
	}
	c := m.newContinuation(v, sweep)
	c.follow(ctx, seed{from.State, value, 1}, faceOf(c.system, from.State, c.sizes, []Sweep{sweep}))
	if len(c.Branches) == 0 {
		c.caveat("no branch could be followed from this equilibrium")
	}
	return c.finish(), ctx.Err()
}

func (m *Model) newContinuation(v Values, sweep Sweep) *continuation {
	return &continuation{model: m, Diagram: Diagram{Sweep: sweep}, system: m.system(v, sweep.Parameter), sizes: m.sizes(v)}
}

func (m *Model) stepThrough(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	d := &Diagram{Sweep: sweep}
	d.caveat(m.Parameters[sweep.Parameter].Name + " is a whole number, so it is stepped through and has no bifurcation points")
	for k := range int(sweep.Max-sweep.Min) + 1 {
		value := sweep.Min + float64(k)
		found, err := m.Equilibria(ctx, v.with(sweep.Parameter, value), nil)
		if err != nil {
			return nil, err
		}
		for _, e := range found.Points {
			d.Branches = append(d.Branches, Branch{[]BranchPoint{{value, e.State, e.Stability}}, [2]End{EndRange, EndRange}})
		}
	}
	return d, nil
}

func (d *Diagram) caveat(text string) {
	if !slices.Contains(d.Caveats, text) {
		d.Caveats = append(d.Caveats, text)
	}
}

// followEquilibria searches for equilibria at several values, and follows each new one both ways.
func (m *Model) followEquilibria(ctx context.Context, v Values, sweep Sweep) *continuation {
	c := m.newContinuation(v, sweep)
	if !c.system.Autonomous {
		c.caveat("the equations depend on t, so there are no equilibria to follow")
		return c
	}
	t, _ := m.Simulate(ctx, v, Accuracy{RelTol: 1e-4, MaxSteps: 100})
	scales, hints := m.searchGuide(v, t)
	for k, value := range sweep.probes(v.Parameters[sweep.Parameter]) {
		c.system.P[0] = value
		share := 0.3
		if k == 0 {
			share = 1
		}
		found := roots.Find(ctx, c.system, scales, hints, share)
		if len(found.Sets) > 0 && k > 0 {
			c.caveat("lines of equilibria are not followed")
		}
		if found.Doubt != roots.NoDoubt {
			c.caveat("the search for equilibria may have missed branches")
		}
		for _, x := range found.Roots {
			c.seeds = append(c.seeds, seed{x, value, 1})
		}
		c.drain(ctx)
	}
	return c
}

// probes are the values at which to search: the current one, then others that avoid round numbers,
// where models tend to be degenerate.
func (s Sweep) probes(current float64) []float64 {
	values := []float64{current}
	if current < s.Min || current > s.Max {
		values[0] = s.Min + 0.5113*(s.Max-s.Min)
	}
	for _, share := range []float64{0.00113, 0.0317, 0.1713, 0.3371, 0.5573, 0.7817, 0.99917} {
		values = append(values, s.Min+share*(s.Max-s.Min))
	}
	if s.Min > 0 && s.Max > 1000*s.Min {
		for _, share := range []float64{0.013, 0.21, 0.43} {
			values = append(values, s.Min*math.Pow(s.Max/s.Min, share))
		}
	}
	return values
}

func (c *continuation) finish() *Diagram {
	for _, p := range c.landings {
		near := 1e-7 * c.Sweep.weight(p.Value)
		if math.Abs(p.Value) > near && !slices.ContainsFunc(c.Points, func(q Bifurcation) bool { return math.Abs(q.Value-p.Value) < near }) {
			c.addPoint(p)
		}
	}
	sortPoints(c.Points)
	for _, p := range c.Points {
		if !p.Converged {
			c.caveat("some points were not located to full accuracy")
		}
	}
	return &c.Diagram
}

// tidy keeps a located value inside the sweep, and turns rounding noise about zero into zero.
func (s Sweep) tidy(value float64) float64 {
	if math.Abs(value) < 1e-13*s.weight(value) {
		value = 0
	}
	return min(max(value, s.Min), s.Max)
}

func sortPoints(points []Bifurcation) {
	slices.SortStableFunc(points, func(a, b Bifurcation) int { return cmp.Compare(a.Value, b.Value) })
}

// addPoint records a point unless another branch through it already has.
func (c *continuation) addPoint(p Bifurcation) {
	width := c.Sweep.weight(p.Value)
	if p.Value < c.Sweep.Min-1e-10*width || p.Value > c.Sweep.Max+1e-10*width {
		return
	}
	if d := c.model.file.Parameters[c.Sweep.Parameter].Domain; d != nil && min(p.Value-d.Min, d.Max-p.Value) < 1e-7*width {
		return // with nothing on its other side, the edge of the domain is no bifurcation
	}
	p.Value = c.Sweep.tidy(p.Value)
	units := make([]float64, len(p.State))
	for i, x := range p.State {
		units[i] = max(math.Abs(x), c.sizes[i])
	}
	// Seen from its turning branch, a pitchfork can pass for a fold.
	trust := func(p Bifurcation) int {
		rank := map[PointKind]int{Fold: 1, Transcritical: 2, Pitchfork: 3}[p.Kind]
		if rank > 0 && p.Converged {
			rank += 3
		}
		return rank
	}
	for i, known := range c.Points {
		slack := 1e-7*width + max(known.Bracket.Max-known.Bracket.Min, p.Bracket.Max-p.Bracket.Min)
		if (known.Kind == p.Kind || trust(known) > 0 && trust(p) > 0) && known.Period == p.Period && math.Abs(known.Value-p.Value) < slack &&
			(p.Period > 0 || linalg.Distance(known.State, p.State, units) < 1e-3) {
			if trust(p) > trust(known) {
				c.Points[i] = p
			}
			return
		}
	}
	c.Points = append(c.Points, p)
}
