package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A step that would break a condition leaves keptMargin of the distance to its edge, and at least leastMargin,
	// in the solver's coordinates. Within bindingMargin the condition counts as reached.
	keptMargin    = 0.01
	leastMargin   = 1e-9
	bindingMargin = 1e-5
	// edgeWeight makes the row of an edge outweigh all others.
	edgeWeight = 1e8
	// edgeCorrections are enough to follow a curved edge, as each gains about as many digits as the step is short.
	edgeCorrections = 8
	// overshoot of what a correction missed by is where the next aims, so that it ends inside.
	overshoot = 0.3
)

// conditions are the relations between parameters that must hold.
type conditions struct {
	// truths are the conditions, and margins the differences of the two sides of their comparisons.
	truths, margins *system.Form
	// owners gives each margin's condition.
	owners []int
}

func newConditions(p *Problem, s *system.System) *conditions {
	if len(p.Conditions) == 0 {
		return nil
	}
	c := &conditions{truths: s.Form(p.Conditions)}
	c.margins, c.owners = s.Margins(p.Conditions)
	return c
}

// allows reports whether values of the unknowns meet the conditions. It leaves their parameters in the system.
func (w *worker) allows(values []float64) bool {
	copy(w.system.P, values[len(values)-len(w.Free):])
	if w.conditions == nil {
		return true
	}
	truths, finite := w.conditions.truths.Eval(0, values)
	return finite && !slices.Contains(truths, 0)
}

// edges returns the margins at the stage's present point, and their slopes by its parameters' coordinates.
func (s *stage) edges() (margins []float64, slopes [][]float64) {
	s.load(s.z)
	margins, jacobian, _ := s.conditions.margins.Linearize(0, s.values)
	n := s.system.N
	for row := range slices.Chunk(jacobian, s.system.Stride()) {
		slopes = append(slopes, floats.MulTo(make([]float64, len(s.Free)), row[n:], s.slopes[len(s.nodes)*n:]))
	}
	return slices.Clone(margins), slopes
}

// keepConditions bends a step that would break a condition, so that it ends just short of the edge.
func (d *descent) keepConditions(damping float64) {
	if d.load(d.trial) {
		return
	}
	margins, slopes := d.edges()
	crossed := make([]bool, len(margins))
	var extra chain
	for correction := range edgeCorrections {
		if d.load(d.trial) {
			return
		}
		reached, _ := d.conditions.margins.Eval(0, d.values)
		extra.reset(d.system.N, len(d.Free))
		for k, margin := range margins {
			// Once the step follows an edge, what it misses by is the edge's curvature.
			offset := margin
			if crossed[k] {
				offset = reached[k] - floats.Dot(slopes[k], d.step[len(d.step)-len(d.Free):])
			}
			crossed[k] = crossed[k] || margin*reached[k] <= 0
			length := floats.Norm(slopes[k], 2)
			if !crossed[k] || length == 0 {
				continue
			}
			target := max(keptMargin*math.Abs(margin), min(leastMargin*length, cmp.Or(math.Abs(margin), length)))
			if correction > 1 {
				target = max(target, overshoot*math.Abs(reached[k]))
			}
			target = math.Copysign(target, cmp.Or(margin, -reached[k]))
			weight := edgeWeight * math.Sqrt(d.cost*(1+damping)) / length
			_, _, row := extra.add(weight * (offset - target))
			floats.ScaleTo(row, weight, slopes[k])
		}
		d.solve(damping, extra.rows)
	}
}

// binding lists the conditions at whose edge the stage stands.
func (s *stage) binding() []int {
	if s.conditions == nil {
		return nil
	}
	var reached []int
	margins, slopes := s.edges()
	for k, margin := range margins {
		if math.Abs(margin) < bindingMargin*floats.Norm(slopes[k], 2) {
			reached = append(reached, s.conditions.owners[k])
		}
	}
	return slices.Compact(reached)
}
