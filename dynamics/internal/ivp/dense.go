package ivp

import "github.com/nullcline/nullcline/dynamics/internal/linalg"

// polynomial is one component's dense output over a step. With a the share of the step gone and b = 1-a,
// its value is c₀ + a(c₁ + b(c₂ + a(c₃ + b(c₄ + a(c₅ + b(c₆ + a·c₇)))))).
type polynomial [8]float64

// At fills y with the solution at a time t within the last step.
func (s *Solver) At(t float64, y []float64) {
	if t >= s.T {
		copy(y, s.Y)
		return
	}
	if !s.hasDense {
		s.interpolate()
	}
	a := (t - s.T0) / (s.T - s.T0)
	b := 1 - a
	for i := range s.dense {
		y[i] = s.dense[i].at(a, b)
	}
}

// Component is At for component i alone.
func (s *Solver) Component(t float64, i int) float64 {
	if t >= s.T {
		return s.Y[i]
	}
	if !s.hasDense {
		s.interpolate()
	}
	a := (t - s.T0) / (s.T - s.T0)
	return s.dense[i].at(a, 1-a)
}

func (c *polynomial) at(a, b float64) float64 {
	return c[0] + a*(c[1]+b*(c[2]+a*(c[3]+b*(c[4]+a*(c[5]+b*(c[6]+a*c[7]))))))
}

// interpolate finds an explicit step's polynomials, or straight lines if a stage of them is undefined.
func (s *Solver) interpolate() {
	s.explicit.interpolate(s)
	s.hasDense = true
	for i := range s.dense {
		if !linalg.Finite(s.dense[i][:]) {
			s.interpolateLinearly()
			return
		}
	}
}

func (s *Solver) interpolateLinearly() {
	for i := range s.dense {
		s.dense[i] = polynomial{s.Y0[i], s.Y[i] - s.Y0[i]}
	}
	s.hasDense = true
}
