package flow

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// MostShootingStates bounds the systems whose cycles are solved for: the variations grow as n².
const MostShootingStates = 12

const (
	// segmentBudget is many times the steps of a smooth segment, and soon ends a shot from a wild guess.
	segmentBudget = 2000
	// variationSlack loosens the variations' tolerance: their error only slows Newton's method.
	variationSlack = 30
	// guessTolerance makes a guess good enough to stand as the answer where Newton's method cannot improve it.
	guessTolerance = 1e-10
	// guessBudgets is the number of segments' budgets that a guess may spend on the whole period.
	guessBudgets = 20
	// logWeightParts makes a third of a deep trough's logarithm one unit, so that continuation does not creep there.
	logWeightParts = 3
)

// Shooting is the multiple-shooting problem of a periodic orbit. Its unknowns are the
// coordinates at equally spaced times, the logarithm of the period, and any free parameter.
type Shooting struct {
	*Coordinates
	Segments int
	// Budget bounds the steps on one segment.
	Budget int

	ctx      context.Context
	steppers Steppers
	// tangent has a column of variations for each coordinate, and then for each of the free parameters.
	tangent   VariationalStepper
	free      int
	tolerance float64
	// parameterWeight is set if the system's one free parameter is an unknown.
	parameterWeight func(value float64) float64
	scale           []float64
	// absent marks the states that are zero all the way round.
	absent []bool
	// laws are held at their totals, if KeepTotals was called.
	laws   system.Laws
	totals []float64
	shots
}

// NewShooting prepares the problem for orbits of ordinary differential equations near the state x,
// on x's face. sizes gives the states' usual sizes.
func NewShooting(sys *system.System, x []float64, segments int, sizes []float64, tolerance float64) *Shooting {
	return NewShootingWith(ODE{System: sys}, sys, x, segments, sizes, tolerance)
}

// NewShootingWith is NewShooting that integrates with the given steppers. Every segment starts
// at t = 0 and the period is unknown, so they must not depend on t.
func NewShootingWith(
	steppers Steppers, sys *system.System, x []float64, segments int, sizes []float64, tolerance float64,
) *Shooting {
	c := cycleCoordinates(sys, x)
	s := &Shooting{
		Coordinates: c,
		Segments:    segments,
		Budget:      segmentBudget,
		ctx:         context.Background(),
		steppers:    steppers,
		scale:       c.Scale(sizes),
		absent:      AbsentAllRound(sys, x, sizes),
	}
	s.tangent = steppers.Variations(c, sys.N, s.scale)
	s.SetTolerance(tolerance)
	return s
}

// Vary makes the system's one free parameter the last unknown. weight gives the change of it,
// near a value, that counts as one.
func (s *Shooting) Vary(weight func(value float64) float64, tolerance float64) {
	s.free = 1
	s.parameterWeight = weight
	s.tangent = s.steppers.Variations(s.Coordinates, s.System.N+s.free, s.scale)
	s.SetTolerance(tolerance)
}

// StopWith makes every integration give up once ctx is done. Results are then void.
func (s *Shooting) StopWith(ctx context.Context) { s.ctx = ctx }

// SetTolerance sets the integrator's relative tolerance.
func (s *Shooting) SetTolerance(tolerance float64) {
	s.tolerance = tolerance
	s.from = s.from[:0]
	s.tangent.SetTolerance(tolerance, variationSlack*tolerance)
}

// Tolerance is the integrator's relative tolerance.
func (s *Shooting) Tolerance() float64 { return s.tolerance }

// Steps is the number of integration steps spent so far.
func (s *Shooting) Steps() int { return s.tangent.Progress().Work }

// Node returns the coordinates at the start of segment k, cleared of noise off the face.
func (s *Shooting) Node(z []float64, k int) []float64 {
	n := s.System.N
	node := z[k*n : (k+1)*n]
	for i, gone := range s.absent {
		if gone {
			node[i] = 0
		}
	}
	return node
}

// OnFace reports whether a population is absent all the way round.
func (s *Shooting) OnFace() bool { return slices.Contains(s.absent, true) }

// Present lists the states that are not absent.
func (s *Shooting) Present() []int { return system.Present(s.absent) }

// periodIndex is the place of the period's logarithm among the unknowns, and of the phase condition
// among the equations.
func (s *Shooting) periodIndex() int { return s.Segments * s.System.N }

// Period returns the period that z stands for.
func (s *Shooting) Period(z []float64) float64 { return math.Exp(z[s.periodIndex()]) }

// Guess returns the unknowns of the solution that starts at x and runs for a period.
func (s *Shooting) Guess(x []float64, period float64) []float64 {
	run := s.steppers.Solution(0, x, Options{RelTol: guessTolerance, Span: period})
	var z []float64
	for k := range s.Segments {
		// A run that falls short leaves a poor guess, which Newton's method will refuse.
		Advance(s.ctx, run, period*float64(k)/float64(s.Segments), guessBudgets*s.Budget, nil)
		z = append(z, s.coordinatesOf(run)...)
	}
	z = append(z, math.Log(period))
	return append(z, s.System.P[:s.free]...)
}

// Weights implements arc.Problem. The nodes' weights grow as √Segments, so that
// lengths measure their root mean square change.
func (s *Shooting) Weights(z []float64) []float64 {
	n := s.System.N
	weights := make([]float64, len(z))
	spread := math.Sqrt(float64(s.Segments))
	for i, usual := range s.scale {
		largest := 0.0
		for k := range s.Segments {
			largest = max(largest, math.Abs(z[k*n+i]))
		}
		size := max(usual, largest)
		if s.Log[i] {
			size = max(1, largest/logWeightParts)
		}
		for k := range s.Segments {
			weights[k*n+i] = size * spread
		}
	}
	weights[s.periodIndex()] = 1
	if s.parameterWeight != nil {
		weights[len(z)-1] = s.parameterWeight(z[len(z)-1])
	}
	return weights
}
