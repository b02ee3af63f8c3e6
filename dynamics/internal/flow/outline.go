package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// outlineBudgets allows an outline more steps than a shot, as its tolerance may be tighter.
	outlineBudgets = 4
	// speedTolerance is loose, because speeds are only compared by their order of magnitude.
	speedTolerance = 1e-7
	// lingeringSpeed is the share of its top speed below which an orbit has all but stopped.
	lingeringSpeed = 0.01
)

// These are logarithms of a population, relative to its size where the coordinates were chosen.
const (
	// negligibleLog is a millionth.
	negligibleLog = -14
	// steadyLogSwing is a factor of 20. A population that swings more may peak unseen between the nodes.
	steadyLogSwing = 3
	// deepestLog keeps a trough well above the floor on the coordinates.
	deepestLog = leastLogarithm / 2
)

// Outline is a periodic orbit's shape.
type Outline struct {
	Points   [][]float64
	Min, Max []float64
}

// Outline integrates the orbit z, with detail points on each step.
func (s *Shooting) Outline(z []float64, detail int, tolerance float64) Outline {
	n := s.System.N
	o := Outline{Min: slices.Repeat([]float64{math.Inf(1)}, n), Max: slices.Repeat([]float64{math.Inf(-1)}, n)}
	duration := s.Period(z) / float64(s.Segments)
	x := make([]float64, n)
	for k := range s.Segments {
		s.State(s.Node(z, k), x)
		o.widen(x)
		run := s.steppers.Solution(0, x, Options{RelTol: tolerance, Span: duration})
		Advance(s.ctx, run, duration, outlineBudgets*s.Budget, func(p Progress) {
			o.widenToTurns(run, x)
			for j := range detail {
				run.At(p.From+(p.To-p.From)*float64(j)/float64(detail), x)
				o.Points = append(o.Points, slices.Clone(x))
			}
		})
	}
	if len(o.Points) > 0 {
		o.Points = append(o.Points, o.Points[0])
	}
	return o
}

func (o *Outline) widen(x []float64) {
	for i, v := range x {
		o.Min[i] = min(o.Min[i], v)
		o.Max[i] = max(o.Max[i], v)
	}
}

// widenToTurns takes in every peak and trough of the run's last step. x is room for a state.
func (o *Outline) widenToTurns(run TurningStepper, x []float64) {
	for i := range x {
		for _, sign := range [...]float64{Maximum, Minimum} {
			if t, turned := run.Turning(i, sign); turned {
				run.At(t, x)
				o.widen(x)
			}
		}
	}
}

// Lingers reports whether the orbit z all but stops somewhere, as it does beside an equilibrium.
func (s *Shooting) Lingers(z []float64) bool {
	outline := s.Outline(z, 1, speedTolerance)
	swing := linalg.Moved(outline.Max, -1, outline.Min)
	rate := make([]float64, s.System.N)
	origin := make([]float64, s.System.N)
	slowest, fastest := math.Inf(1), 0.0
	for _, point := range outline.Points {
		s.System.Rule.Into(0, point, rate)
		speed := linalg.Distance(rate, origin, swing)
		slowest = min(slowest, speed)
		fastest = max(fastest, speed)
	}
	return slowest < lingeringSpeed*fastest
}

// Fades reports whether the orbit z has all but met a face: a population is negligible all the
// way round, or falls so low that it nears the end of floating point.
func (s *Shooting) Fades(z []float64) bool {
	for _, i := range s.logs {
		lowest, highest := math.Inf(1), math.Inf(-1)
		for k := range s.Segments {
			u := z[k*s.System.N+i]
			lowest = min(lowest, u)
			highest = max(highest, u)
		}
		negligible := highest < negligibleLog && highest-lowest < steadyLogSwing
		if negligible || lowest < deepestLog {
			return true
		}
	}
	return false
}
