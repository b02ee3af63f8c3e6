package ivp

import "math"

const (
	// stepStages is the number of stages in a step. The stage with that index is the rate at the step's end.
	stepStages = 12
	// allStages adds that rate and the three stages of the dense output.
	allStages = 16
	// firstWeighted is the first stage after stage 0 with a weight in the error or the dense output.
	firstWeighted = 5
	// thirdOrderWeight is Dormand and Prince's own weight for the estimate of order 3.
	thirdOrderWeight = 0.01
)

// dop853 is Dormand and Prince's explicit Runge-Kutta method of order 8 (volume I, section II.10).
type dop853 struct {
	k           [][allStages]float64 // k[i][s] is component i of stage s
	point, rate []float64
}

func newDop853(n int) dop853 {
	return dop853{
		k:     make([][allStages]float64, n),
		point: make([]float64, n),
		rate:  make([]float64, n),
	}
}

// combine is Σ a[s][j]·k[j] over the stages j before s. It is unrolled around the zeros of the tableau.
func combine(s int, k *[allStages]float64) float64 {
	a := &dopA[s]
	sum := a[0] * k[0]
	switch s {
	case 1:
		return sum
	case 2:
		return sum + a[1]*k[1]
	case 3:
		return sum + a[2]*k[2]
	case 4:
		return sum + a[2]*k[2] + a[3]*k[3]
	case 5:
		return sum + a[3]*k[3] + a[4]*k[4]
	case 6:
		return sum + a[3]*k[3] + a[4]*k[4] + a[5]*k[5]
	}
	sum += a[3]*k[3] + a[4]*k[4] + (a[5]*k[5] + a[6]*k[6])
	for j := 7; j < s; j++ {
		sum += a[j] * k[j]
	}
	return sum
}

// stage evaluates k = f(t₀ + c·h, y₀ + h·Σ a·k).
func (d *dop853) stage(s *Solver, stage int, h float64) bool {
	for i := range d.k {
		d.point[i] = s.Y0[i] + h*combine(stage, &d.k[i])
	}
	ok := s.problem.Rate(s.T0+dopC[stage]*h, d.point, d.rate)
	for i, f := range d.rate {
		d.k[i][stage] = f
	}
	return ok
}

// attempt steps from Y0 to Y and returns the error in units of the tolerance.
func (d *dop853) attempt(s *Solver, h float64) float64 {
	for i, f := range s.F0 {
		d.k[i][0] = f
	}
	for stage := 1; stage < stepStages; stage++ {
		if !d.stage(s, stage, h) {
			return math.Inf(1)
		}
	}
	return d.finish(s, h)
}

// finish sums the stages into Y. From the embedded estimates of orders 5 and 3, it returns the error
// e₅² / √(e₅² + 0.01·e₃²), which shrinks as h⁸.
func (d *dop853) finish(s *Solver, h float64) float64 {
	var sum5, sum3 float64
	for i := range d.k {
		k := &d.k[i]
		s.Y[i] = s.Y0[i] + h*combine(stepStages, k)
		e5 := dopError5[0] * k[0]
		e3 := dopError3[0] * k[0]
		for j := firstWeighted; j < stepStages; j++ {
			e5 += dopError5[j] * k[j]
			e3 += dopError3[j] * k[j]
		}
		weight := h / s.tolerance(i)
		e5 *= weight
		e3 *= weight
		sum5 += e5 * e5
		sum3 += e3 * e3
	}
	if sum5 == 0 {
		return 0
	}
	return sum5 / math.Sqrt((sum5+thirdOrderWeight*sum3)*float64(s.n))
}

// radius estimates the largest eigenvalue as |Δf| / |Δy| between the two evaluations at the end of the step.
func (d *dop853) radius(s *Solver) float64 {
	var rates, points float64
	for i := range d.k {
		weight := 1 / s.tolerance(i)
		df := (s.F[i] - d.k[i][stepStages-1]) * weight
		dy := (s.Y[i] - d.point[i]) * weight
		rates += df * df
		points += dy * dy
	}
	return math.Sqrt(rates / points)
}

// interpolate spends three more evaluations on a polynomial of order 7 over the last step.
func (d *dop853) interpolate(s *Solver) {
	h := s.T - s.T0
	for i, f := range s.F {
		d.k[i][stepStages] = f
	}
	for stage := stepStages + 1; stage < allStages; stage++ {
		d.stage(s, stage, h) // an undefined stage shows in the coefficients
	}
	for i := range d.k {
		k := &d.k[i]
		c := &s.dense[i]
		change := s.Y[i] - s.Y0[i]
		// The first four are Hermite's cubic through both ends.
		c[0] = s.Y0[i]
		c[1] = change
		c[2] = h*k[0] - change
		c[3] = 2*change - h*(k[0]+k[stepStages])
		for row := range dopDense {
			w := &dopDense[row]
			sum := w[0] * k[0]
			for j := firstWeighted; j < allStages; j++ {
				sum += w[j] * k[j]
			}
			c[4+row] = h * sum
		}
	}
}
