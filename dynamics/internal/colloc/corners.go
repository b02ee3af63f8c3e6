package colloc

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A polynomial cannot follow a corner of the rule, so each new mesh has a point on it. Newton's method then moves that
// point off it by far less. A jump needs more: its point is held on it by an equation, in place of a phase condition.

const (
	// cornerTolerance is the share of an interval to which a corner is located.
	cornerTolerance = 1e-11
	// sideReach is the share of an interval at which the rule is read on either side of a corner.
	sideReach = 1e-6
	// leastJump of the rate is far more than it changes over sideReach at a mere corner.
	leastJump = 1e-4
	// sameCorner is the share of an interval within which two comparisons switch as one.
	sameCorner = 1e-9
	// grazingShare of its greatest speed across a jump is what an orbit has left when it is about to slide or miss it.
	grazingShare = 0.05
)

// corner is a place where a comparison in the rule changes.
type corner struct {
	interval, margin int
	share            float64
	// jumps says that the rate itself jumps there.
	jumps bool
}

// jump is a mesh point that is held at a zero of a margin.
type jump struct{ point, margin int }

func (c corner) place() float64 { return float64(c.interval) + c.share }

// excuse replaces the errors at the ends of the corner's interval that it explains, as a new mesh will mend those.
func (c corner) excuse(errors *[2]float64, aim float64) {
	const firstStage = 0.06 // no stage lies between such a corner and the nearer end
	switch {
	case c.share < endInset || c.share > 1-endInset:
	case c.share < firstStage:
		errors[0] = errors[1]
	case c.share > 1-firstStage:
		errors[1] = errors[0]
	default:
		*errors = [2]float64{aim, aim}
	}
}

// holdsAll reports whether the orbit holds a point on each of its jumps, and on nothing else.
func holdsAll(o *Orbit, corners []corner) bool {
	count := 0
	for _, c := range corners {
		if !c.jumps {
			continue
		}
		count++
		nearest := int(math.Round(c.place())) % o.Intervals()
		if !slices.ContainsFunc(o.jumps, func(held jump) bool { return held.point == nearest }) {
			return false
		}
	}
	return count == len(o.jumps)
}

// corners finds those of an orbit, in order of time. A pair that lies between two samples shows in an extreme.
func (p *Problem) corners(o *Orbit) []corner {
	if p.margins == nil {
		return nil
	}
	var found []corner
	v := make([]float64, p.n)
	locate := func(margin int, from, to, before, after float64) {
		if (before < 0) == (after < 0) || p.ctx.Err() != nil {
			return
		}
		along := func(place float64) float64 { return p.marginsAt(o, place, v)[margin] }
		place, _ := linalg.Root(along, from, to, before, after, cornerTolerance)
		c := cornerAt(o, place)
		c.margin = margin
		c.jumps = p.jumpsAt(o, c)
		found = append(found, c)
	}
	samples := p.sampleMargins(o)
	for margin, values := range samples {
		for k, before := range values {
			locate(margin, float64(k)/degree, float64(k+1)/degree, before, values[(k+1)%len(values)])
		}
	}
	for _, e := range p.nearExtremes(o, samples) {
		values := samples[e.margin]
		k := min(int(e.place()*degree), len(values)-1)
		if before, after := values[k], values[(k+1)%len(values)]; (before < 0) == (after < 0) {
			locate(e.margin, float64(k)/degree, e.place(), before, e.value)
			locate(e.margin, e.place(), float64(k+1)/degree, e.value, after)
		}
	}
	slices.SortStableFunc(found, func(a, b corner) int { return cmp.Compare(a.place(), b.place()) })
	return slices.CompactFunc(found, func(a, b corner) bool { return math.Abs(a.place()-b.place()) < sameCorner })
}

func (p *Problem) jumpsAt(o *Orbit, c corner) bool {
	return differ(p.rateAt(o, c.interval, c.share-sideReach), p.rateAt(o, c.interval, c.share+sideReach))
}

// differ reports whether the rates on the two sides of a corner make it a jump.
func differ(before, after []float64) bool {
	return linalg.MaxAbs(linalg.Moved(after, -1, before)) > leastJump*linalg.MaxAbs(before)
}

// rateAt is dv/dt at a share of interval j.
func (p *Problem) rateAt(o *Orbit, j int, share float64) []float64 {
	v := make([]float64, p.n)
	p.valueAt(o, j, share, v)
	p.linearize(v)
	return slices.Clone(p.rate)
}

// linearizeMargin returns a margin at v, with its derivatives by the coordinates and by the parameters.
func (p *Problem) linearizeMargin(v []float64, margin int) (value float64, gradient, byParameters []float64) {
	x := p.state(v)
	values, jacobian, _ := p.margins.Linearize(0, x)
	row := jacobian[margin*(p.n+p.free):][:p.n+p.free]
	return values[margin], p.byCoordinates(row, x), row[p.n:]
}

// holdOnJump replaces the phase condition of a mesh point by margin = 0.
func (p *Problem) holdOnJump(o *Orbit, held jump) {
	value, gradient, byParameters := p.linearizeMargin(o.node(held.point, 0), held.margin)
	j := o.previous(held.point)
	clear(p.cyclic.blockRow(j, p.n))
	e := p.cyclic.equation(j, p.n)
	copy(e.next, gradient)
	copy(e.parameters, byParameters)
	*e.side = -value
}

// crossing is how an orbit passes a jump: the gradient g of the margin, and the rates f⁻ and f⁺ on either side.
type crossing struct{ gradient, before, after []float64 }

func (p *Problem) crossingAt(o *Orbit, held jump) crossing {
	_, gradient, _ := p.linearizeMargin(o.node(held.point, 0), held.margin)
	return crossing{
		gradient: gradient,
		before:   p.rateAt(o, o.previous(held.point), 1-sideReach),
		after:    p.rateAt(o, held.point, sideReach),
	}
}

// saltation is the matrix I + (f⁺ - f⁻)gᵀ/(g·f⁻) that carries a perturbation of some states across.
func (c crossing) saltation(states []int) []float64 {
	matrix := linalg.Identity(len(states))
	speed := linalg.Dot(c.gradient, c.before)
	for row, i := range states {
		for column, k := range states {
			matrix[row*len(states)+column] += (c.after[i] - c.before[i]) * c.gradient[k] / speed
		}
	}
	return matrix
}

// Grazes reports whether the orbit all but slides along a jump of the rule, or all but misses it.
func (p *Problem) Grazes(o *Orbit) bool {
	if _, raise := p.grazing(o); raise != nil {
		return true
	}
	slope := make([]float64, p.n)
	for _, held := range o.jumps {
		if !p.spend() {
			return false
		}
		c := p.crossingAt(o, held)
		fastest := 0.0
		for j := range o.Intervals() {
			p.slopeAt(o, j, 0, slope)
			fastest = max(fastest, math.Abs(linalg.Dot(c.gradient, slope))/o.duration(j))
		}
		before, after := linalg.Dot(c.gradient, c.before), linalg.Dot(c.gradient, c.after)
		if before*after < 0 || min(math.Abs(before), math.Abs(after)) < grazingShare*fastest {
			return true
		}
	}
	return false
}
