package dynamics

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// PointKind names a bifurcation.
type PointKind string

// The kinds of bifurcation. At a Border, an equilibrium crosses a corner of the equations.
// At an Undetermined point a real eigenvalue crosses the boundary, but what branches off could not be found.
const (
	Hopf          PointKind = "hopf"
	Fold          PointKind = "fold"
	Transcritical PointKind = "transcritical"
	Pitchfork     PointKind = "pitchfork"
	Flip          PointKind = "flip"
	NeimarkSacker PointKind = "neimark-sacker"
	Border        PointKind = "border"
	CycleFold     PointKind = "cycle-fold"
	Undetermined  PointKind = "undetermined"
)

// The further ways in which cycles begin and end. At a CycleBranchPoint two branches of cycles cross. At the other
// three the period becomes infinite: the cycle meets one saddle, a ring of saddles, or a fold of equilibria.
const (
	CycleBranchPoint PointKind = "cycle-branch"
	Homoclinic       PointKind = "homoclinic"
	Heteroclinic     PointKind = "heteroclinic"
	SNIC             PointKind = "snic"
)

// The points of codimension two, at which curves of bifurcations meet. A Diagram lists a BogdanovTakens, Cusp or
// ZeroHopf point if its sweep passes through one, to within the six digits to which the other values may be typed.
const (
	BogdanovTakens PointKind = "bogdanov-takens"
	Cusp           PointKind = "cusp"
	Bautin         PointKind = "bautin"
	ZeroHopf       PointKind = "zero-hopf"
	HopfHopf       PointKind = "hopf-hopf"
)

// Criticality says whether the orbit born at a bifurcation attracts (Supercritical) or repels.
type Criticality string

// The criticalities. The coefficient that decides is zero within its error at a Degenerate point,
// and could not be computed at one of UnknownCriticality.
const (
	Supercritical      Criticality = "supercritical"
	Subcritical        Criticality = "subcritical"
	Degenerate         Criticality = "degenerate"
	UnknownCriticality Criticality = "unknown"
)

// Bifurcation is a parameter value at which behaviour changes.
type Bifurcation struct {
	Kind  PointKind
	Value float64
	State []float64
	// Period is that of the orbit that bifurcates, or 0 for an equilibrium.
	Period float64
	// Frequency is in radians per unit of time or per step, at a Hopf, ZeroHopf or NeimarkSacker point.
	Frequency float64
	// Criticality is set at the Hopf, NeimarkSacker and Flip points of equilibria. At the first
	// two, LyapunovCoefficient is Kuznetsov's first one, with |q| = 1; it is negative where supercritical.
	// A Transcritical point is Degenerate if the other branch is a line of equilibria at one value.
	Criticality         Criticality
	LyapunovCoefficient float64
	// Bracket holds Value. If Converged is false, it is wider than was asked for.
	Bracket   Range
	Converged bool
	// Negative says that a state which cannot become negative is negative here, so that no run comes near.
	Negative bool
	// Loop is set at a Homoclinic, Heteroclinic or SNIC point. State is then one of its equilibria, and Period is 0.
	Loop *Loop
}

// Loop is what a cycle becomes as its period grows without bound.
type Loop struct {
	// Points trace it once round, through its Equilibria.
	Points, Equilibria [][]float64
	// Stability is that of the cycles close to it. Above says that they exist at larger values of the parameter.
	Stability Stability
	Above     bool

	// times are those of the Points, with a finite stay at each equilibrium.
	times []float64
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
	// Period is 0, except on a branch of Equilibria.Periodic.
	Period float64
	// Negative says that a state which cannot become negative is negative here, so that no run comes near.
	Negative bool
}

// Diagram is what happens to the equilibria as one parameter varies. Conserved totals keep the start's values.
type Diagram struct {
	Sweep Sweep
	// Branches hold a single point each if the parameter is an integer.
	Branches []Branch
	// Points are in order of value, the Negative ones last. For a map they include those of short periodic orbits.
	Points []Bifurcation
	// Caveats say what may be missing.
	Caveats []string
	// Unsearched reports that Points were not searched for at all. Caveats say why.
	Unsearched bool

	// orbits are the branches of a map's periodic orbits, or of a forced or pulsed model's periodic solutions.
	orbits []orbitBranch
}

// The caveats that more than one search gives.
const (
	timeCaveat   = "the equations depend on t, so equilibria and bifurcations are not searched for"
	missedCaveat = "the search for equilibria may have missed branches"
	setsCaveat   = "lines and surfaces of equilibria are not followed, nor searched for bifurcations"
	// Crossings are searched for from the largest eigenvalue down.
	manyPointsCaveat = "there may be more bifurcations than the work budget allows; " +
		"those with the most unstable directions are left out"
	// These are followed by the place, if there is one to name.
	stopCaveat      = "a branch could not be followed"
	unlocatedCaveat = "a bifurcation could not be located"
)

// Bifurcations follows every branch of equilibria across a sweep and locates its bifurcations.
func (m *Model) Bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	if err := m.CheckSweep(v, sweep); err != nil {
		return nil, err
	}
	if m.Parameters[sweep.Parameter].Integer {
		return m.stepThrough(ctx, v, sweep)
	}
	return m.analyst(v, sweep.Parameter).bifurcations(ctx, v, sweep)
}

func (m ordinary) bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	c := m.followEquilibria(ctx, v, sweep).nameCodimensionTwo(ctx)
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
	continuous := !m.Parameters[sweep.Parameter].Integer
	if !continuous || sweep.excludes(value) || len(from.State) != len(m.States) {
		return nil, errors.New("a branch needs an equilibrium of the model, " +
			"and a continuous parameter whose value lies in the sweep")
	}
	return m.analyst(v, sweep.Parameter).followBranch(ctx, v, sweep, from)
}

func (m ordinary) followBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error) {
	value := v.Parameters[sweep.Parameter]
	c := m.newContinuation(v, sweep)
	if !c.system.Autonomous {
		c.skip(timeCaveat)
		return c.finish(), nil
	}
	c.follow(ctx, seed{state: from.State, value: value, period: 1}, c.faceAt(from.State))
	if len(c.Branches) == 0 {
		c.skip("no branch could be followed from this equilibrium")
	}
	return c.nameCodimensionTwo(ctx).finish(), ctx.Err()
}

// stepThrough finds the equilibria at each value of an integer parameter.
func (m *Model) stepThrough(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	d := &Diagram{Sweep: sweep}
	name := m.Parameters[sweep.Parameter].Name
	d.skip(name + " is a whole number, so it is stepped through and bifurcations are not searched for")
	for k := range int(sweep.Max-sweep.Min) + 1 {
		value := sweep.Min + float64(k)
		found, err := m.Equilibria(ctx, v.with(sweep.Parameter, value), nil)
		if err != nil {
			return nil, err
		}
		d.noteSearch(found)
		for _, e := range found.Points {
			point := BranchPoint{Value: value, State: e.State, Stability: e.Stability, Negative: e.Negative}
			d.Branches = append(d.Branches, Branch{Points: []BranchPoint{point}, Ends: [2]End{EndRange, EndRange}})
		}
	}
	d.order()
	return d, nil
}

func (d *Diagram) order() {
	sortPoints(d.Points)
	slices.SortStableFunc(d.Branches, func(a, b Branch) int { return negativeLast(a.allNegative(), b.allNegative()) })
}

// noteSearch passes on what a search for equilibria left out.
func (d *Diagram) noteSearch(found *Equilibria) {
	switch {
	case found.TimeDependent:
		d.caveat(timeCaveat)
	case found.Unsearched:
		d.caveat(found.Caveat)
	case found.Caveat != "":
		d.caveat(missedCaveat)
	}
	if len(found.Sets) > 0 {
		d.caveat(setsCaveat)
	}
}

func (d *Diagram) caveat(text string) { d.Caveats = withCaveat(d.Caveats, text) }

// skip records why no bifurcation is searched for.
func (d *Diagram) skip(reason string) {
	d.Unsearched = true
	d.caveat(reason)
}

func withCaveat(caveats []string, text string) []string {
	if slices.Contains(caveats, text) {
		return caveats
	}
	return append(caveats, text)
}

func sortPoints(points []Bifurcation) {
	slices.SortStableFunc(points, func(a, b Bifurcation) int {
		return cmp.Or(negativeLast(a.Negative, b.Negative), cmp.Compare(a.Value, b.Value))
	})
}

// negativeLast compares two results by whether they are Negative.
func negativeLast(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// allNegative reports whether no run comes near any point of the branch.
func (b Branch) allNegative() bool {
	return !slices.ContainsFunc(b.Points, func(p BranchPoint) bool { return !p.Negative })
}

// outOfReach reports whether a state that cannot become negative at v is negative at x, by more than
// the error of a located state of its size.
func (m *Model) outOfReach(v Values, x, sizes []float64) bool {
	var nonNegative []bool
	for i, value := range x {
		if value >= -stateNoise*sizes[i] {
			continue
		}
		if nonNegative == nil {
			nonNegative = m.nonNegative(v)
		}
		if nonNegative[i] {
			return true
		}
	}
	return false
}
