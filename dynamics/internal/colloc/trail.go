package colloc

// trailSpacing is the number of steps to each one that a Trail keeps. To take the others again costs about as much as
// to solve for one cycle precisely.
const trailSpacing = 8

// Trail keeps the steps of a walk in a fraction of their memory. Goroutines may share it.
type Trail struct {
	kept      []Step
	lengths   []float64
	tolerance float64
}

// NewTrail takes the steps of one Walker, in order.
func NewTrail(steps []Step, tolerance float64) *Trail {
	t := &Trail{tolerance: tolerance}
	for k, s := range steps {
		t.lengths = append(t.lengths, s.Length)
		if k%trailSpacing == 0 {
			t.kept = append(t.kept, s)
		}
	}
	return t
}

// Step returns step k of a trail, by doing again what the Walker did since the last one kept.
func (p *Problem) Step(t *Trail, k int) (Step, bool) {
	s := t.kept[k/trailSpacing]
	for _, length := range t.lengths[k-k%trailSpacing+1 : k+1] {
		next, ok := p.Correct(s.From.Moved(s.Length, s.Direction), t.tolerance, s.Direction)
		if ok {
			next, ok = p.Refine(next, t.tolerance, next.Tangents[0])
		}
		if !ok {
			return Step{}, false
		}
		s = Step{From: next.Orbit, Direction: p.Metric(next.Orbit).Unit(next.Tangents[0]), Length: length}
	}
	return s, true
}
