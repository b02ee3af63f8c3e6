package flow

import (
	"math"
	"slices"
)

// These are logarithms of a population, relative to its size where the coordinates were chosen.
const (
	// negligibleLog is a millionth.
	negligibleLog = -14
	// steadyLogSwing is a factor of 20. A population that swings more may peak unseen between the nodes.
	steadyLogSwing = 3
)

// mostFloorEffect is the change of a coordinate over a period that the floor on logarithms may cause:
// less than the tightest tolerance of a cycle.
const mostFloorEffect = 1e-13

// A state underflows in a deep trough, while its logarithm is still exact. So runs are started and
// read in their own coordinates, where they have any.

// solutionFrom returns a run that stands at the coordinates u. If it can, it moves the one given there,
// which keeps its time and its step size. Otherwise it starts another at t = 0.
func (s *Shooting) solutionFrom(earlier TurningStepper, u []float64, options Options) TurningStepper {
	x := slices.Clone(s.flooredState(u))
	if run, ok := earlier.(*Run); ok && run.Status == Running && s.System.Autonomous {
		s.leapTo(run, u, x)
		return run
	}
	stepper := s.steppers.Solution(0, x, options)
	if run, ok := stepper.(*Run); ok && s.nearsFloor(u) {
		s.leapTo(run, u, x)
	}
	return stepper
}

// leapTo moves a run to the coordinates u, whose floored state is x.
func (s *Shooting) leapTo(run *Run, u, x []float64) {
	own := run.From(x)
	for _, i := range s.logs {
		if run.Log[i] && u[i] < leastLogarithm {
			own[i] = u[i] + math.Log(s.unit[i]/run.unit[i])
		}
	}
	run.Leap(run.T, own)
}

// coordinatesAt returns the coordinates of a run at a time within its last step.
func (s *Shooting) coordinatesAt(stepper Stepper, t float64) []float64 {
	x := make([]float64, s.System.N)
	stepper.At(t, x)
	u := s.From(x)
	if run, ok := stepper.(*Run); ok && s.nearsFloor(u) {
		run.Solver.At(t, x)
		s.takeLogarithms(u, run, x)
	}
	return u
}

// coordinatesOf returns the coordinates that a run has reached.
func (s *Shooting) coordinatesOf(stepper Stepper) []float64 {
	u := s.From(stepper.Now())
	if run, ok := stepper.(*Run); ok && s.nearsFloor(u) {
		s.takeLogarithms(u, run, run.Solver.Y)
	}
	return u
}

func (s *Shooting) nearsFloor(u []float64) bool {
	for _, i := range s.logs {
		if u[i] < leastLogarithm {
			return true
		}
	}
	return false
}

// takeLogarithms overwrites u with those logarithms that are among the run's own coordinates.
func (s *Shooting) takeLogarithms(u []float64, run *Run, own []float64) {
	for _, i := range s.logs {
		if run.Log[i] {
			u[i] = own[i] + math.Log(run.unit[i]/s.unit[i])
		}
	}
}

// feelsFloor reports whether a rate at u depends on a logarithm that lies below its floor, as that of
// Gompertz growth does, or of a ratio of two tiny populations. The rates are then not the model's.
func (s *Shooting) feelsFloor(u []float64, period float64) bool {
	if !s.nearsFloor(u) {
		return false
	}
	n := s.System.N
	jacobian := make([]float64, n*n)
	if !s.Jacobian(0, u, jacobian) {
		return true
	}
	for _, j := range s.logs {
		if u[j] >= leastLogarithm {
			continue
		}
		for i, size := range s.scale {
			if math.Abs(jacobian[i*n+j])*period > mostFloorEffect*size {
				return true
			}
		}
	}
	return false
}

// FeelsFloor reports whether the floor on logarithms alters the rates at a node of the orbit z.
func (s *Shooting) FeelsFloor(z []float64) bool {
	for k := range s.Segments {
		if s.feelsFloor(s.Node(z, k), s.Period(z)) {
			return true
		}
	}
	return false
}

// Fades reports whether a population is negligible all the way round the orbit z.
// A trough, however deep, does not count.
func (s *Shooting) Fades(z []float64) bool {
	for _, i := range s.logs {
		lowest, highest := s.rangeOverNodes(z, i)
		if highest < negligibleLog && highest-lowest < steadyLogSwing {
			return true
		}
	}
	return false
}

// Rises returns how far a change of the unknowns lifts each population's logarithm as a whole:
// the least change at any node if all have one sign, and otherwise zero.
func (s *Shooting) Rises(change []float64) []float64 {
	rises := make([]float64, s.System.N)
	for _, i := range s.logs {
		lowest, highest := s.rangeOverNodes(change, i)
		rises[i] = max(lowest, 0) + min(highest, 0)
	}
	return rises
}

// rangeOverNodes returns the extremes of coordinate i at the nodes of z.
func (s *Shooting) rangeOverNodes(z []float64, i int) (lowest, highest float64) {
	lowest, highest = math.Inf(1), math.Inf(-1)
	for k := range s.Segments {
		u := z[k*s.System.N+i]
		lowest = min(lowest, u)
		highest = max(highest, u)
	}
	return lowest, highest
}

// Shallowest returns the state at the node of z whose smallest population is largest,
// so that a run can start there.
func (s *Shooting) Shallowest(z []float64) []float64 {
	best := 0
	highest := math.Inf(-1)
	for k := range s.Segments {
		lowest := 0.0
		for _, i := range s.logs {
			lowest = min(lowest, s.Node(z, k)[i])
		}
		if lowest > highest {
			best = k
			highest = lowest
		}
	}
	x := make([]float64, s.System.N)
	s.State(s.Node(z, best), x)
	return x
}
