package ivp

import "math"

// dop853 is the explicit Runge-Kutta method of order 8.
type dop853 struct {
	k           [][16]float64 // k[i][s] is component i of stage s
	point, rate []float64
}

func newDop853(n int) dop853 {
	return dop853{k: make([][16]float64, n), point: make([]float64, n), rate: make([]float64, n)}
}

// combine weighs the stages before stage s. It is unrolled around the zeros of the tableau.
func combine(s int, k *[16]float64) float64 {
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
	for stage := 1; stage < 12; stage++ {
		if !d.stage(s, stage, h) {
			return math.Inf(1)
		}
	}
	var sum5, sum3 float64
	for i := range d.k {
		k := &d.k[i]
		s.Y[i] = s.Y0[i] + h*combine(12, k)
		e5, e3 := dopError5[0]*k[0], dopError3[0]*k[0]
		for j := 5; j < 12; j++ {
			e5 += dopError5[j] * k[j]
			e3 += dopError3[j] * k[j]
		}
		weight := h / s.tolerance(i)
		e5, e3 = e5*weight, e3*weight
		sum5 += e5 * e5
		sum3 += e3 * e3
	}
	if sum5 == 0 {
		return 0
	}
	return sum5 / math.Sqrt((sum5+0.01*sum3)*float64(s.n))
}

// radius estimates the largest eigenvalue from the two evaluations at the end of the step.
func (d *dop853) radius(s *Solver) float64 {
	var rates, points float64
	for i := range d.k {
		weight := 1 / s.tolerance(i)
		df, dy := (s.F[i]-d.k[i][11])*weight, (s.Y[i]-d.point[i])*weight
		rates += df * df
		points += dy * dy
	}
	return math.Sqrt(rates / points)
}

// interpolate spends three more evaluations on a polynomial of order 7 over the last step.
func (d *dop853) interpolate(s *Solver) {
	h := s.T - s.T0
	for i, f := range s.F {
		d.k[i][12] = f
	}
	for stage := 13; stage < 16; stage++ {
		d.stage(s, stage, h) // an undefined stage shows in the coefficients
	}
	for i := range d.k {
		k, c := &d.k[i], s.dense[8*i:8*i+8]
		change := s.Y[i] - s.Y0[i]
		c[0], c[1], c[2], c[3] = s.Y0[i], change, h*k[0]-change, 2*change-h*(k[0]+k[12])
		for row := range dopDense {
			w := &dopDense[row]
			sum := w[0] * k[0]
			for j := 5; j < 16; j++ {
				sum += w[j] * k[j]
			}
			c[4+row] = h * sum
		}
	}
}
