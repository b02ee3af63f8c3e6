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
	// hermiteTerms of a polynomial follow from the ends of the step alone.
	hermiteTerms = 4
)

// dop853 is Dormand and Prince's explicit Runge-Kutta method of order 8 (volume I, section II.10).
//
// stepFormulas repeats its arithmetic operation for operation, so change both or neither. Each product that
// feeds a sum is converted to float64, which keeps the compiler from fusing the two.
type dop853 struct {
	// k holds the stages of one component after another.
	k           []float64
	point, rate []float64
}

func newDop853(n int) dop853 {
	return dop853{
		k:     make([]float64, n*allStages),
		point: make([]float64, n),
		rate:  make([]float64, n),
	}
}

// stages returns component i of every stage.
func (d *dop853) stages(i int) *[allStages]float64 { return (*[allStages]float64)(d.k[i*allStages:]) }

// firstUsed is the first stage after stage 0 that has a weight in the point of each stage.
func firstUsed(stage int) int {
	switch {
	case stage <= 2:
		return 1
	case stage <= 4:
		return 2
	case stage < stepStages:
		return 3
	}
	return firstWeighted
}

// weigh is w[0]·k[0] + Σ w[j]·k[j], for j from first up to, but not including, limit.
func weigh(w []float64, k *[allStages]float64, first, limit int) float64 {
	sum := float64(w[0] * k[0])
	for j := first; j < limit; j++ {
		sum += float64(w[j] * k[j])
	}
	return sum
}

// stage evaluates k = f(t₀ + c·h, y₀ + h·Σ a·k). The newest stage is added last, as all else can be done without it.
func (d *dop853) stage(s *Solver, stage int, h float64) bool {
	a := dopA[stage][:]
	first := firstUsed(stage)
	newest := stage - 1
	lastWeight := h * a[newest]
	for i, y := range s.Y0 {
		k := d.stages(i)
		if newest > 0 {
			y += float64(h * weigh(a, k, first, newest))
		}
		d.point[i] = y + float64(lastWeight*k[newest])
	}
	ok := s.problem.Rate(s.T0+float64(dopC[stage]*h), d.point, d.rate)
	for i, f := range d.rate {
		d.k[i*allStages+stage] = f
	}
	return ok
}

// attempt steps from Y0 to Y and returns the error in units of the tolerance.
func (d *dop853) attempt(s *Solver, h float64) float64 {
	for i, f := range s.F0 {
		d.k[i*allStages] = f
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
	for i, y := range s.Y0 {
		k := d.stages(i)
		s.Y[i] = y + float64(h*weigh(dopA[stepStages][:], k, firstWeighted, stepStages))
		weight := h / s.tolerance(i)
		e5 := weight * weigh(dopError5[:], k, firstWeighted, stepStages)
		e3 := weight * weigh(dopError3[:], k, firstWeighted, stepStages)
		sum5 += float64(e5 * e5)
		sum3 += float64(e3 * e3)
	}
	if sum5 == 0 {
		return 0
	}
	return sum5 / math.Sqrt((sum5+float64(thirdOrderWeight*sum3))*float64(s.n))
}

// radius estimates the largest eigenvalue as |Δf| / |Δy| between the two evaluations at the end of the step.
func (d *dop853) radius(s *Solver) float64 {
	h := s.T - s.T0
	var rates, points float64
	for i, y := range s.Y {
		weight := h / s.tolerance(i)
		df := (s.F[i] - d.stages(i)[stepStages-1]) * weight
		dy := (y - d.point[i]) * weight
		rates += float64(df * df)
		points += float64(dy * dy)
	}
	return math.Sqrt(rates / points)
}

// interpolate spends three more evaluations on a polynomial of order 7 over the last step.
func (d *dop853) interpolate(s *Solver) {
	h := s.T - s.T0
	for i := range s.dense {
		k := d.stages(i)
		k[0] = s.F0[i]
		k[stepStages] = s.F[i]
		// The first terms are Hermite's cubic through both ends.
		c := &s.dense[i]
		change := s.Y[i] - s.Y0[i]
		c[0] = s.Y0[i]
		c[1] = change
		c[2] = h*k[0] - change
		c[3] = 2*change - h*(k[0]+k[stepStages])
	}
	if s.interpolateCompiled() {
		return
	}
	for stage := stepStages + 1; stage < allStages; stage++ {
		d.stage(s, stage, h) // an undefined stage shows in the coefficients
	}
	for i := range s.dense {
		for row := range dopDense {
			s.dense[i][hermiteTerms+row] = h * weigh(dopDense[row][:], d.stages(i), firstWeighted, allStages)
		}
	}
}
