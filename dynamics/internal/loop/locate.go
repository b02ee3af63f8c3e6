package loop

import (
	"math"
	"slices"
)

// Distances here are shares of the cycle's swing.
const (
	// mostGap is how far a link may lie from the cycle. Any further, and it is some other orbit.
	mostGap = 0.25
	// sameLink is more than two polylines along one link differ by.
	sameLink = 0.02
)

const (
	// preciseTolerance is the integrator's, and preciseStep Newton's last step, for a value good to about 1e-10.
	preciseTolerance = 1e-11
	preciseStep      = 1e-7
	// A link is cut off at firstDepth, and then deeper by depthStep each time, until its value stays
	// within settledValue weights. Beyond mostDepth, its ends would be lost in rounding.
	firstDepth   = 14
	depthStep    = 7
	mostDepth    = 50
	settledValue = 1e-10
	// leastSplitting is the rate at which one weight of the parameter must part a link. Less is the error of the
	// variations.
	leastSplitting = 1e-6
	// sameValue is how far apart, in weights, links that a symmetry breaks together may come out.
	sameValue = 1e-8
	// drawnDetail points on each step hide the corners of a drawn loop.
	drawnDetail = 3
)

// search tries which of a cycle's visits make a loop.
type search struct {
	*Flow
	cycle     Orbit
	p, swings []float64
	// move is one weight of the parameter that varies, and index its place.
	move  []float64
	index int
	// tried has the links between samples, and nil where there is none.
	tried map[[2]int]*connection
}

// connection is a link that has been solved for.
type connection struct {
	*link
	// breaks says that it exists at only one value, which has an error.
	breaks bool
	error  float64
	// stretch is the part of the cycle that led to it, and states trace the link itself.
	stretch Orbit
	states  [][]float64
}

// ring is a closed chain of links at the same parameters.
type ring []*connection

// Locate returns the loop that a long cycle is close to, or nil. The cycle is given once round, at
// a value of the flow's one parameter.
func (f *Flow) Locate(cycle Orbit, value float64) *Loop {
	if len(cycle.Times) < 3 {
		return nil
	}
	s := f.newSearch(cycle, []float64{value}, 0)
	if loop := s.throughFolds(); loop != nil {
		return loop
	}
	if loop := s.loopOf(s.ringOfSaddles()); loop != nil {
		return loop
	}
	return s.beyondInvasion()
}

// loopOf describes a ring, which may be nil, with the cycles beside it.
func (s *search) loopOf(r ring) *Loop {
	if r == nil {
		return nil
	}
	loop := s.describe(r)
	if loop != nil {
		s.judge(r, loop)
	}
	return loop
}

func (f *Flow) newSearch(cycle Orbit, p []float64, index int) *search {
	move := make([]float64, len(p))
	move[index] = f.weights[index]
	return &search{
		Flow:   f,
		cycle:  cycle,
		p:      p,
		swings: f.swings(cycle.States),
		move:   move,
		index:  index,
		tried:  map[[2]int]*connection{},
	}
}

// ringOfSaddles tries the rings through the saddles that the cycle visits, those with the most first.
// A saddle that the loop only passes by leaves links that cannot be solved for, or not at one value.
//
// A loop that passes its own saddle on the way is close to a ring of simpler loops, which may exist too.
// Then the one whose value is nearer counts.
func (s *search) ringOfSaddles() ring {
	visits := s.visitsTo(s.saddles())
	var best ring
	for _, chosen := range subsetsOf(visits) {
		if best != nil && !s.standFor(chosen, visits) {
			continue
		}
		if r := s.ringThrough(chosen); r != nil && (best == nil || s.miss(r) < s.miss(best)) {
			best = r
		}
	}
	return best
}

func (s *search) miss(r ring) float64 { return math.Abs(r[0].p[s.index] - s.p[s.index]) }

// repeatsLink reports whether a ring goes along the same link twice, as no cycles that end on it do.
func (r ring) repeatsLink() bool {
	for k, a := range r {
		for _, b := range r[:k] {
			if gapBetween(a.states, b.states, a.swings) < sameLink {
				return true
			}
		}
	}
	return false
}

// ringThrough returns the ring through visits to saddles, at the one value at which cycles can end on it, or nil.
func (s *search) ringThrough(visits []visit) ring {
	var r ring
	for k, from := range visits {
		to := visits[(k+1)%len(visits)]
		key := [2]int{from.sample, to.sample}
		if _, known := s.tried[key]; !known {
			s.tried[key] = s.connect(from, to)
		}
		if s.tried[key] == nil {
			return nil
		}
		c := *s.tried[key]
		c.link = c.clone()
		r = append(r, &c)
	}
	p := s.commonValue(r)
	if p == nil || r.repeatsLink() {
		return nil
	}
	for _, c := range r {
		if !c.breaks && !c.moveTo(p, preciseStep) {
			return nil
		}
	}
	return r
}

// breaking returns the index of the first link that breaks, or -1.
func (r ring) breaking() int {
	return slices.IndexFunc(r, func(c *connection) bool { return c.breaks })
}

// commonValue returns the parameters at which all the links exist that break, or nil.
func (s *search) commonValue(r ring) []float64 {
	if r.breaking() < 0 {
		return s.resonance(r)
	}
	first := r[r.breaking()]
	for _, c := range r {
		apart := math.Abs(c.p[s.index] - first.p[s.index])
		if c.breaks && apart > sameValue*s.move[s.index]+min(c.error+first.error, apart/2) {
			return nil
		}
	}
	return first.p
}

// moveTo solves for a link again at other parameters, and reports whether it is still there.
func (l *link) moveTo(p []float64, tolerance float64) bool {
	l.p = p
	return l.settle(tolerance).connects()
}

// guessLink lays a link along the cycle between two visits, or returns nil.
func (s *search) guessLink(from, to visit, p []float64) *connection {
	stretch := s.cycle.around(from.sample, to.sample)
	l := s.newLink([2]equilibrium{from.equilibrium, to.equilibrium}, stretch, p, s.swings, preciseTolerance)
	if l == nil || !l.fit(l.offFaces(stretch).mapped(l.coordinates), firstDepth) {
		return nil
	}
	return &connection{link: l, stretch: stretch}
}

// offFaces returns a guess without the samples at its ends that lack one of the link's populations.
func (l *link) offFaces(guess Orbit) Orbit {
	lacks := func(k int) bool {
		return slices.ContainsFunc(l.present, func(i int) bool { return l.tangent.Log[i] && guess.States[k][i] == 0 })
	}
	from, to := 0, guess.last()
	for from < to && lacks(from) {
		from++
	}
	for from < to && lacks(to) {
		to--
	}
	return guess.part(from, to)
}

// connect solves for the link between two visits to saddles, or returns nil.
func (s *search) connect(from, to visit) *connection {
	c := s.guessLink(from, to, s.p)
	if c == nil {
		return nil
	}
	// A homoclinic orbit persists only among a family of closed orbits, which no branch follows.
	if held := c.clone(); !s.same(from.equilibrium, to.equilibrium) && held.persists(s.move) {
		c.link = held
	} else if c.codimension() < 1 || !c.pinDown(s.move, s.index) {
		return nil
	}
	c.states = c.orbit(1).States
	if !(c.gap(c.states) < mostGap) {
		return nil
	}
	return c
}

// persists solves for the link with the parameters held, and reports whether it would outlast a move of them:
// by the count of dimensions, or because the move does not part it, as on an invariant line.
func (l *link) persists(move []float64) bool {
	if !l.settle(preciseStep).connects() {
		return false
	}
	if l.codimension() < 1 {
		return true
	}
	q := l.equations([][]float64{move}, nil)
	return q != nil && q.lastPivot() < leastSplitting
}

// pinDown solves for the link and the value at which it exists. The error is the change with the last depth.
func (c *connection) pinDown(move []float64, index int) bool {
	if !c.settle(preciseStep, move).connects() {
		return false
	}
	for depth := float64(firstDepth + depthStep); depth < mostDepth; depth += depthStep {
		deeper := c.clone()
		if !deeper.refit(depth) || !deeper.settle(preciseStep, move).connects() {
			break
		}
		c.breaks = true
		c.error = math.Abs(deeper.p[index] - c.p[index])
		c.link = deeper
		if c.error < settledValue*move[index] {
			break
		}
	}
	return c.breaks
}

// gap is how far the link's points lie from the stretch of the cycle.
func (c *connection) gap(points [][]float64) float64 {
	if points == nil {
		return math.Inf(1)
	}
	return gapBetween(points, c.stretch.States, c.swings)
}

// describe returns the loop that a ring makes, without the cycles beside it, or nil.
func (s *search) describe(r ring) *Loop {
	loop := &Loop{Value: r[max(r.breaking(), 0)].p[s.index]}
	var distinct []equilibrium
	for _, c := range r {
		o := c.orbit(drawnDetail)
		if o.States == nil {
			return nil
		}
		if loop.States == nil {
			loop.add(0, o.States[0])
		}
		loop.join(o.part(1, o.last()), o.Times[1])
		loop.Gap = max(loop.Gap, c.gap(o.States))
		loop.Error = max(loop.Error, c.error, math.Abs(c.p[s.index]-loop.Value))
		e := c.ends[departure]
		if !slices.ContainsFunc(distinct, func(known equilibrium) bool { return s.same(known, e) }) {
			distinct = append(distinct, e)
			loop.Equilibria = append(loop.Equilibria, tidied(e.x, s.scaleAt(e, s.swings)))
		}
	}
	loop.States[0] = loop.Equilibria[0]
	loop.States[loop.last()] = loop.Equilibria[0]
	if len(distinct) > 1 {
		loop.Kind = Heteroclinic
	}
	return loop
}
