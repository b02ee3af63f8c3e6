package colloc

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths are those of Metric.
const (
	// longestStep keeps a drawn branch smooth, and longestMove does so for the parameter.
	longestStep = 0.4
	longestMove = 0.2
	// longestChange of any one unknown is as far as a straight prediction holds.
	longestChange = 1
	// shortestStep is lost in the error of a mesh.
	shortestStep = 1e-6
	// Steps are sized for the tangent to turn by aimedTurn radians. A turn of mostTurn suggests a jump to another
	// branch, and so does a solution that lies mostDeviation of the step from its prediction.
	aimedTurn     = 0.2
	mostTurn      = 0.5
	mostDeviation = 0.3
	// A branch has a kink where its orbit first meets a corner of the rule. A step of kinkStep may turn by kinkTurn.
	kinkStep = 1e-3
	kinkTurn = 1.4
	// mostGrowth lets a step at most double, which undoes one failure.
	mostGrowth = 2
	// noisePerTolerance is twice the most that is seen.
	noisePerTolerance = 5
	// boundApproach is the share of the way to a bound that is tried after failing to land on it.
	boundApproach = 0.7
)

// Step is a stretch of a branch in one parameter: the solutions on the planes across a straight line.
type Step struct {
	From      *Orbit
	Direction []float64
	Length    float64
	// Tolerance is the one with which the step was taken.
	Tolerance float64
	// Hops says that the step went over a corner of the branch, and has no solutions between its ends.
	Hops bool
}

// Noise bounds the error of the parameter on the step, as a share of its weight. It is largest along a canard.
func (s Step) Noise() float64 { return noisePerTolerance * s.Tolerance }

// Along solves for the orbit at a share of a step. Its tangent points onwards.
func (p *Problem) Along(s Step, share, tolerance float64) (Point, bool) {
	if s.Hops {
		return Point{}, false
	}
	return p.Solve(s.From.Moved(share*s.Length, s.Direction), tolerance, s.Direction)
}

// Walker follows a branch in one free parameter, by pseudo-arclength continuation.
type Walker struct {
	Problem *Problem
	// Min and Max bound the parameter.
	Min, Max  float64
	Tolerance float64
	// Here is the last point, whose tangent points onwards, and Length that of the next step to try.
	Here   Point
	Length float64
	// Singular says that Here is a bifurcation, whose tangent is only a way off it. The first step clears it.
	Singular bool
	// AtBound says that Here lies on a bound.
	AtBound bool
}

// Advance moves on by one step, no longer than limit. It reports false if even the shortest fails.
func (w *Walker) Advance(limit float64) (Step, bool) {
	p := w.Problem
	m := p.Metric(w.Here.Orbit)
	s := Step{From: w.Here.Orbit, Direction: m.Unit(w.Here.Tangents[0]), Tolerance: w.Tolerance}
	value := s.From.Parameters()[0]
	pace := s.Direction[len(s.Direction)-1]
	s.Length = min(w.Length, limit, longestStep, longestChange/m.largest(s.Direction))
	s.Length = min(s.Length, longestMove*p.Weight(0, value)/math.Abs(pace))
	hop := s
	hop.Hops = true
	if w.isLeaving(s) && w.hop() {
		return hop, true
	}
	for s.Length >= shortestStep && p.ctx.Err() == nil {
		reached := value + s.Length*pace
		bound := min(max(reached, w.Min), w.Max)
		if bound == reached {
			if w.try(s, m) {
				return s, true
			}
			s.Length /= 2
			continue
		}
		s.Length = (bound - value) / pace
		if w.land(&s, m, bound) {
			return s, true
		}
		s.Length *= boundApproach
	}
	if w.hop() {
		return hop, true
	}
	return Step{}, false
}

// holds reports whether a point lies within the bounds.
func (w *Walker) holds(p Point) bool { return p.Parameters()[0] >= w.Min && p.Parameters()[0] <= w.Max }

// try takes a step if it stays on the branch and within the bounds, and sizes the next by the curvature.
func (w *Walker) try(s Step, m Metric) bool {
	p := w.Problem
	guess := s.From.Moved(s.Length, s.Direction)
	next, ok := p.Correct(guess, w.Tolerance, s.Direction)
	if !ok {
		return false
	}
	tangent := next.Tangents[0]
	turn := math.Acos(min(1, m.Inner(s.Direction, tangent)/m.Length(tangent)))
	smooth := turn < mostTurn && m.Length(linalg.Moved(next.Z, -1, guess.Z)) < mostDeviation*s.Length
	kink := p.margins != nil && s.Length < kinkStep && turn < kinkTurn
	if !smooth && !kink && !w.Singular {
		return false
	}
	next, ok = p.Refine(next, w.Tolerance, tangent)
	if !ok || !w.holds(next) || len(next.jumps) != len(s.From.jumps) && !w.Singular {
		return false
	}
	if !w.Singular && !w.keepsPace(s, next) {
		return false
	}
	w.Length = s.Length * min(mostGrowth, max(aimedTurn/turn, 1.0/mostGrowth))
	w.Here = next
	w.Singular = false
	return true
}

// keepsPace reports whether the parameter moved as the tangents at both ends say, by the trapezoidal rule. Where it
// barely moves, only this shows a jump to a branch close by.
func (w *Walker) keepsPace(s Step, next Point) bool {
	pace := func(direction []float64) float64 { return direction[len(direction)-1] }
	before, after := pace(s.Direction), pace(w.Problem.Metric(next.Orbit).Unit(next.Tangents[0]))
	value := s.From.Parameters()[0]
	miss := math.Abs(next.Parameters()[0] - value - s.Length*(before+after)/2)
	allowed := mostDeviation*s.Length*(math.Abs(before)+math.Abs(after))/2 + s.Noise()*w.Problem.Weight(0, value)
	return miss < allowed || s.Length < kinkStep
}

// land ends a step exactly on a bound.
func (w *Walker) land(s *Step, m Metric, bound float64) bool {
	p := w.Problem
	guess := s.From.Moved(s.Length, s.Direction)
	axis := p.Axis(guess, 0)
	edge, ok := p.Correct(guess, w.Tolerance, axis)
	if !ok || !(m.Length(linalg.Moved(edge.Z, -1, guess.Z)) < mostDeviation*s.Length) {
		return false
	}
	refined, ok := p.Refine(edge, w.Tolerance, axis)
	if !ok {
		return false
	}
	s.Length = m.Inner(linalg.Moved(edge.Z, -1, s.From.Z), s.Direction)
	refined.Parameters()[0] = bound
	refined.Tangents[0] = scaled(refined.Tangents[0], math.Copysign(1, s.Direction[len(s.Direction)-1]))
	w.Here = refined
	w.AtBound = true
	return true
}
