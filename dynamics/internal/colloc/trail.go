package colloc

// trailSpacing is the number of steps to each one that a Trail keeps. To take the others again costs about as much as
// to solve for one cycle precisely.
const trailSpacing = 8

// Trail keeps the steps of a walk in a fraction of their memory. Goroutines may share it.
type Trail struct {
	// Only every trailSpacing-th has its orbit and its direction, and each one after a hop.
	steps []Step
}

// NewTrail takes the steps of one Walker, in order.
func NewTrail(steps ...Step) *Trail {
	t := &Trail{}
	for k, s := range steps {
		if k%trailSpacing != 0 && !steps[k-1].Hops {
			s.From = nil
			s.Direction = nil
		}
		t.steps = append(t.steps, s)
	}
	return t
}

// Step returns step k of a trail, by doing again what the Walker did since the last one kept.
func (p *Problem) Step(t *Trail, k int) (Step, bool) {
	if k >= len(t.steps) {
		return Step{}, false
	}
	kept := k
	for t.steps[kept].From == nil {
		kept--
	}
	s := t.steps[kept]
	for _, following := range t.steps[kept+1 : k+1] {
		next, ok := p.Correct(s.From.Moved(s.Length, s.Direction), s.Tolerance, s.Direction)
		if ok {
			next, ok = p.Refine(next, s.Tolerance, next.Tangents[0])
		}
		if !ok {
			return Step{}, false
		}
		s = following
		s.From = next.Orbit
		s.Direction = p.Metric(next.Orbit).Unit(next.Tangents[0])
	}
	return s, true
}
