package roots

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// starts is a fixed sequence of starting points, so that a search always gives the same answer.
type starts struct {
	system       *system.System
	scale, start []float64
	random       *rand.Rand
	count        int
	x            []float64
}

func newStarts(s *system.System, scale, start []float64) *starts {
	return &starts{system: s, scale: scale, start: start, random: rand.New(rand.NewPCG(1, 2)), x: make([]float64, s.N)} //nolint:gosec // not for secrets
}

func (s *starts) next() ([]float64, style) {
	s.count++
	centred := func() float64 { return 2*s.random.Float64() - 1 }
	// The golden ratio spreads the factor that all states share evenly.
	_, share := math.Modf(float64(s.count) / math.Phi)
	shared := 2*share - 1
	sameSigns := s.count%2 == 0
	for i, scale := range s.scale {
		switch s.count % 5 {
		case 0:
			s.x[i] = scale * (1 + centred())
		case 1:
			s.x[i] = scale * math.Pow(10, 1.5*shared+centred())
		case 2:
			s.x[i] = scale * math.Pow(10, 4*shared+centred())
		case 3:
			s.x[i] = scale * math.Pow(10, 3*centred())
		default:
			s.x[i] = scale * math.Pow(10, 5*shared+4*centred())
		}
		if !s.system.Population[i] && (sameSigns && s.start[i] < 0 || !sameSigns && centred() < 0) {
			s.x[i] = -s.x[i]
		}
	}
	keepSigns := s.count%4 != 1
	if !s.system.Population[0] {
		keepSigns = s.count%8 < 3
	}
	logarithmic := s.count%2 == 0 && slices.Min(s.x) > 0 && (s.system.Population[0] || s.count%4 == 0)
	return s.x, style{keepSigns: keepSigns || logarithmic, damped: s.count%3 == 0, logarithmic: logarithmic}
}

// nextAlike returns a positive start whose states, but for one, are of like size, where switching
// terms turn sharply.
func (s *starts) nextAlike() ([]float64, style) {
	s.count++
	shared := math.Pow(10, 5*s.random.Float64()-3.5)
	for i, scale := range s.scale {
		if s.count%2 == 0 {
			scale = s.scale[0]
		}
		s.x[i] = scale * shared * math.Exp(s.random.NormFloat64()*float64(1+s.count%3)/3)
	}
	// A scarce prey goes with an abundant predator, which by custom is the last state.
	if i := len(s.x) - 1 - s.count/4%len(s.x)*(s.count%2); s.count%4 != 0 {
		s.x[i] = s.scale[i] * math.Pow(10, 7*s.random.Float64())
	}
	return s.x, style{keepSigns: true, logarithmic: true}
}

// neighbours returns starts from which to find the roots close to a known one. They lie along
// the direction in which the equations change least, one of them where the curvature predicts
// the twin that a fold gives.
func (s *Solver) neighbours(root []float64, present []int) [][]float64 {
	m := len(present)
	if !s.linearize(root, present, false) || !s.lu.Factor(s.matrix, m, 0) {
		return nil
	}
	weak := make([]float64, m)
	for k := range weak {
		weak[k] = linalg.MaxAbs(s.matrix[k*m:k*m+m]) / float64(k+1)
	}
	s.lu.Solve(weak)
	length := math.Sqrt(linalg.Dot(weak, weak))
	direction := make([]float64, s.system.N)
	for k, i := range present {
		weak[k] /= length
		direction[i] = weak[k] * s.weight[k]
	}
	const probe = 1e-4
	bend := make([]float64, m)
	for _, side := range []float64{-probe, probe} {
		values, _ := s.system.Balance.Eval(0, linalg.Moved(root, side, direction))
		for k, i := range present {
			bend[k] += values[i] / (probe * probe)
		}
	}
	s.lu.Solve(bend)
	steps := []float64{-2 / linalg.Dot(weak, bend), 0.3, -0.3}
	if !(math.Abs(steps[0]) > 0.3) || !s.system.Population[0] {
		steps = append(steps, 0.03, -0.03, 0.003, -0.003, 2, -2)
	}
	var points [][]float64
	for _, step := range steps {
		points = append(points, linalg.Moved(root, step, direction))
	}
	return points
}
