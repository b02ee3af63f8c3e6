package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// mostCrossingMargin is how far from the unit circle a located multiplier may lie. Any further,
	// and the search has closed in on a jump of it.
	mostCrossingMargin = 1e-2
	// pitchforkProbe is the share of a step, either side of a crossing, over which the parameter is compared.
	// It is less than half, to stay clear of the next crossing.
	pitchforkProbe = 0.3
	// leastPitchforkMove is the share of the sweep that it must move there: far more than the error of a located cycle.
	leastPitchforkMove = 3e-7
	// stillMove is lost in that error.
	stillMove = 5e-8
	// touchNearness is how near 1 a multiplier lies beside a pitchfork, where its distance grows as a square.
	touchNearness = 0.05
	// touchShare is that distance as a share of what it is a step away.
	touchShare = 0.1
	// leastTurnMove of the sweep is ten times the parameter's error on a branch.
	leastTurnMove = 1e-5
	// mostUnlocatedCaveats name their values. A branch that winds towards a loop can have dozens of such points.
	mostUnlocatedCaveats = 2
	// sameCyclePointShare of the sweep is ten times the tolerance to which a point is located.
	sameCyclePointShare = 1e-6
)

// addPoint names the bifurcation at which a multiplier crosses the unit circle, and adds it if it is new.
func (c *CycleDiagram) addPoint(method cycleMethod, path *arc.Path, crossing describedCrossing) {
	cycle := crossing.cycle
	if cycle.Multipliers == nil {
		return
	}
	p := Bifurcation{
		Value:     cycleParameter(crossing.Z),
		State:     method.state(crossing.Z),
		Period:    cycle.Period,
		Bracket:   Range{Min: crossing.Bracket[0], Max: crossing.Bracket[1]},
		Converged: crossing.Converged,
		Negative:  c.isNegative(cycle, cycleParameter(crossing.Z)),
	}
	multiplier := critical(cycle.Multipliers, true)
	fork := cycleFork{cycleAtValue: cycleAtValue{Cycle: cycle, value: p.Value}, site: method.site(crossing.Z)}
	switch {
	case math.Abs(margin(multiplier, true)) > mostCrossingMargin:
		c.noteUnlocated(p.Value)
		return
	case imag(multiplier) != 0:
		p.Kind = NeimarkSacker
	case real(multiplier) < 0:
		p.Kind = Flip
		fork.kind = forkDoubles
		c.meet(fork)
	case method.invaded(crossing.Z) && !c.isMirrored(p):
		p.Kind = Transcritical
		fork.kind = forkInvaded
		c.meet(fork)
	default:
		p.Kind = CycleFold
		if beside := c.passesThrough(path, crossing, &p); beside != nil {
			p.Kind = CycleBranchPoint
			c.interpolateBranchPoint(method, path, crossing, &p)
			fork.value = p.Value
			fork.kind = forkCrosses
			fork.site = method.site(beside)
			fork.site.released = fork.site.released || c.isMirrored(p)
			c.meet(fork)
		}
	}
	c.addNew(p, fork.site)
}

// noteUnlocated adds a caveat for a change of stability near a value.
func (c *CycleDiagram) noteUnlocated(value float64) {
	c.unlocated++
	switch {
	case c.only != nil:
		c.note("cycles change stability at points that could not be located, so others may branch off unseen")
	case c.unlocated > mostUnlocatedCaveats:
		c.note("cycles change stability at further points that could not be located")
	default:
		c.caveat("cycles change stability near %s = %.4g, at a point that could not be located", value)
	}
}

// addNew adds a point, unless it is known. site is its cycle.
func (c *CycleDiagram) addNew(p Bifurcation, site cycleSite) {
	if c.hasPoint(p) {
		return
	}
	c.Points = append(c.Points, p)
	if c.sites != nil {
		c.sites[keyOf(p)] = site
	}
}

// isMirrored reports whether the equations are the same when the signed states that are zero at a point change
// their sign. These then leave zero at a pitchfork, and are no invaders.
func (c *CycleDiagram) isMirrored(p Bifurcation) bool {
	// probeShare of its size is any offset that is not round.
	const probeShare = 0.137
	v := c.values.with(c.sweep.Parameter, p.Value)
	s, sizes := c.model.system(v), c.model.sizes(v)
	signs := slices.Repeat([]float64{1}, s.N)
	x := slices.Clone(p.State)
	for i, gone := range flow.AbsentAllRound(s, p.State, sizes) {
		if gone && !s.Population[i] {
			signs[i] = -1
			x[i] = probeShare * sizes[i]
		}
	}
	rate, mirrored := make([]float64, s.N), make([]float64, s.N)
	s.Rule.Into(0, x, rate)
	floats.Mul(x, signs)
	s.Rule.Into(0, x, mirrored)
	floats.Mul(mirrored, signs)
	return slices.Contains(signs, -1) && slices.Equal(rate, mirrored)
}

// passesThrough returns a cycle beside a crossing of +1 if the parameter plainly moves on through it, as at no fold.
// It marks p as not converged if the parameter moves, but too little to tell. Along a canard it does not move at all.
func (c *CycleDiagram) passesThrough(path *arc.Path, crossing describedCrossing, p *Bifurcation) []float64 {
	before := path.At(crossing.Place - crossing.reach)
	after := path.At(crossing.Place + crossing.reach)
	if before == nil || after == nil {
		p.Converged = p.Converged && path.Turns(crossing.Crossing)
		return nil
	}
	weight := c.sweep.weight(p.Value)
	in, out := p.Value-cycleParameter(before), cycleParameter(after)-p.Value
	moved := min(math.Abs(in), math.Abs(out)) / weight
	switch {
	case in*out <= 0 || moved < stillMove:
		return nil
	case moved < leastPitchforkMove:
		p.Converged = false
		return nil
	}
	return before
}

// turnsAt reports whether the parameter reverses at point i of a path.
func turnsAt(path *arc.Path, i int) bool {
	if i == 0 || i == len(path.Points)-1 {
		return false
	}
	here := cycleParameter(path.Points[i])
	return (here-cycleParameter(path.Points[i-1]))*(cycleParameter(path.Points[i+1])-here) < 0
}

// explainTurns looks at each turn of the parameter near which no multiplier was seen to cross the unit circle.
// If one comes down to touch 1, the branch meets its mirror image there, on a symmetric branch, which is followed to
// locate the point. If one is 1 within its error on either side, the turn is a fold.
func (c *CycleDiagram) explainTurns(method cycleMethod, path *arc.Path, cycles []Cycle, crossings []describedCrossing) {
	for i := range path.Points {
		crosses := func(crossing describedCrossing) bool {
			return crossing.isAtOne() && math.Abs(crossing.Place-float64(i)) < nearbyCycles/2
		}
		if !c.turnsPlainly(path, i) || cycles[i].Multipliers == nil || slices.ContainsFunc(crossings, crosses) {
			continue
		}
		place, turn := vertex(path, float64(i))
		beside := path.At(place + pitchforkProbe)
		if turn == nil || beside == nil {
			continue
		}
		at := cycleAtValue{Cycle: method.describe(turn), value: cycleParameter(turn)}
		clearance := max(cycles[i-1].clearanceFromOne(), cycles[i+1].clearanceFromOne())
		switch {
		case !hasMultiplierNearOne(at.Multipliers, touchNearness):
		case clearance > 0 && hasMultiplierNearOne(at.Multipliers, touchShare*clearance):
			c.meet(cycleFork{kind: forkTurns, cycleAtValue: at, site: method.site(beside)})
		case clearance <= 0:
			spread := math.Abs(cycleParameter(beside) - at.value)
			p := Bifurcation{Kind: CycleFold, Value: at.value, State: method.state(turn), Period: at.Period}
			p.Bracket = Range{Min: at.value - spread, Max: at.value + spread}
			c.addNew(p, method.site(turn))
		}
	}
}

// turnsPlainly is turnsAt by far more than the parameter's error. A corner of the branch does not count.
func (c *CycleDiagram) turnsPlainly(path *arc.Path, i int) bool {
	if !turnsAt(path, i) || path.Corner[i] {
		return false
	}
	here := cycleParameter(path.Points[i])
	moved := max(math.Abs(here-cycleParameter(path.Points[i-1])), math.Abs(here-cycleParameter(path.Points[i+1])))
	return moved > leastTurnMove*c.sweep.weight(here)
}

// clearanceFromOne is how far the multipliers lie from 1, less their error. It is zero if there are none.
func (c Cycle) clearanceFromOne() float64 {
	if c.Multipliers == nil {
		return 0
	}
	return cmplx.Abs(c.Multipliers[linalg.Nearest(c.Multipliers, 1)]-1) - c.MultiplierError
}

// vertex closes in on a turn of the parameter by parabolas through ever nearer places. The cycle is nil on failure.
func vertex(path *arc.Path, place float64) (float64, []float64) {
	turn := path.At(place)
	for _, reach := range []float64{1, 0.3, 0.1} {
		before, after := path.At(place-reach), path.At(place+reach)
		if before == nil || turn == nil || after == nil {
			break
		}
		a, b := cycleParameter(before)-cycleParameter(turn), cycleParameter(after)-cycleParameter(turn)
		shift := reach * (a - b) / (2 * (a + b))
		if !(math.Abs(shift) < 1) {
			break
		}
		nearer := path.At(place + shift)
		if nearer == nil { // the equations are singular at the point itself
			break
		}
		place += shift
		turn = nearer
	}
	return place, turn
}

// hasPoint reports whether p is known. Along a canard the parameter stands still while the period changes,
// and noise crosses the boundary again and again, so only converged points are told apart by their periods.
func (c *CycleDiagram) hasPoint(p Bifurcation) bool {
	return slices.ContainsFunc(c.Points, func(known Bifurcation) bool {
		sameValue := math.Abs(known.Value-p.Value) < sameCyclePointShare*c.sweep.weight(p.Value)
		samePeriod := math.Abs(known.Period/p.Period-1) < samePeriodShare
		bothConverged := known.Converged && p.Converged
		return known.Kind == p.Kind && sameValue && (samePeriod || !bothConverged)
	})
}
