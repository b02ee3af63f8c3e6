package roots

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A probe goes overshoot times as far as Newton's step, which is past a root of any usual
	// multiplicity, and at least shortestProbe of the state, which is far beyond rounding.
	overshoot     = 32
	shortestProbe = 1e-10
	// maxPreciseSteps is enough where what rounding hid is nearly linear. Other roots have other starts.
	maxPreciseSteps = 4
	// preciseWork is the cost of a precise operation, in ordinary ones.
	preciseWork = 100
)

// confirmed reports whether x, whose residual is within its rounding error, does lie at a root.
// That is in doubt where a term was lost: an error as large as the term proves nothing. Then Newton's
// step in precise arithmetic must be short, and from beyond its end the next must point back.
func (s *Solver) confirmed(x []float64) bool {
	if !s.system.LosesTerm(x) {
		return true
	}
	present := s.presentAt(x)
	step, defined := s.preciseStep(x, present)
	if step == nil {
		return !defined // a limit, such as 0/0, which IsRoot has judged
	}
	units := s.unitsAt(x)
	size := linalg.Distance(step, make([]float64, len(x)), units)
	if size == 0 || size > blurredRoot {
		return size == 0
	}
	// Where huge terms cancel between equations, only the undivided ones show what is left over.
	if undivided, _ := s.system.PreciseResidualStep(x, present); undivided != nil {
		if linalg.Distance(undivided, make([]float64, len(x)), units) > blurredRoot {
			return false
		}
	}
	back, defined := s.preciseStep(linalg.Moved(x, max(overshoot, shortestProbe/size), step), present)
	if back == nil {
		return !defined // the root lies at the edge of the formulas' domain
	}
	along := 0.0
	for i, unit := range units {
		along += step[i] / unit / size * back[i] / unit
	}
	return along < 0 || linalg.MaxAbs(back) == 0
}

// confirmedNear returns the confirmed root that x stands for, or nil.
func (s *Solver) confirmedNear(x []float64) []float64 {
	if !s.system.LosesTerm(x) {
		return x
	}
	if root := s.refined(x); root != nil && s.confirmed(root) {
		return root
	}
	if s.confirmed(x) {
		return x // a multiple root, to which the steps converge slowly
	}
	return nil
}

// refined returns the root that a few precise steps from x converge to, or nil.
func (s *Solver) refined(x []float64) []float64 {
	present := s.presentAt(x)
	for range maxPreciseSteps {
		step, defined := s.preciseStep(x, present)
		if step == nil {
			s.unresolved = s.unresolved || defined
			return nil
		}
		next := linalg.Moved(x, 1, step)
		if linalg.Distance(x, next, s.unitsAt(x)) < convergedStep {
			return s.verified(next)
		}
		x = next
	}
	return nil
}

func (s *Solver) preciseStep(x []float64, present []int) (step []float64, defined bool) {
	s.work += preciseWork * (s.system.Balance.Size() + luWork(len(present)))
	return s.system.PreciseStep(x, present)
}

// unitsAt gives each state's own size at x, or its scale where it is zero.
func (s *Solver) unitsAt(x []float64) []float64 {
	units := make([]float64, len(x))
	for i, v := range x {
		units[i] = math.Abs(v)
		if v == 0 {
			units[i] = s.scale[i]
		}
	}
	return units
}
