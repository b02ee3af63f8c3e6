package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// When a run has come to rest on a jump. Distances are relative to the size of each state.
const (
	// slidingSpans is how many time spans a sliding run is followed for. Each costs 200,000 evaluations.
	slidingSpans = 8
	// slidingDistance is well above the error of a sliding run, and near enough for the linearisation to hold.
	slidingDistance = 0.02
	// jumpSide is far enough from a jump to be clear of its rounding, and too near to change a smooth rate.
	jumpSide = 1e-11
	// slidingProbe is the step of a difference quotient, which then has about five digits.
	slidingProbe = 1e-6
	// slidingNoise is the share of the largest eigenvalue within which that leaves another no sign.
	slidingNoise = 1e-4
	// Newton's method starts near its goal, so it needs few steps to fall below slidingTolerance.
	slidingIterations = 12
	slidingTolerance  = 1e-10
)

// jump is the surface h(x) = 0 on which one comparison of the rule flips.
type jump struct {
	system *system.System
	// h is the output of margins with the index margin.
	margins *system.Form
	margin  int
	// across is the state that the surface gives from the others, and along lists the other living ones.
	across int
	along  []int
	sizes  []float64
}

// restingOnJump looks for a stable pseudo-equilibrium beside the run: a zero of Filippov's sliding field.
func (f *flowSearch) restingOnJump() (Outcome, bool) {
	if !f.Slid {
		return Outcome{}, false
	}
	j, found := f.nearestJump()
	if !found {
		return Outcome{}, false
	}
	x, exponent := j.stableRest(f.X)
	if x == nil || !f.System.Admissible(x) {
		return Outcome{}, false
	}
	for i, v := range x {
		if v*f.X[i] < 0 && f.Log[i] {
			return Outcome{}, false
		}
	}
	if !(linalg.Distance(f.X, x, f.unitsAt(x, j.sizes)) < slidingDistance) {
		return Outcome{}, false
	}
	return Outcome{Kind: OutcomeEquilibrium, State: x, OnJump: true, LyapunovExponent: exponent}, true
}

// nearestJump returns the surface that the run is nearest to, if that is near at all.
func (f *flowSearch) nearestJump() (j jump, found bool) {
	j = jump{system: f.System, sizes: f.sizes()}
	j.margins, _ = f.System.Switches()
	values, slopes, _ := j.margins.Linearize(0, f.X)
	nearest := slidingDistance
	for k, h := range values[:len(values)/2] { // the second half holds their rates
		for _, i := range f.living {
			if distance := math.Abs(h / (slopes[k*f.System.Stride()+i] * j.sizes[i])); distance < nearest {
				nearest = distance
				j.margin = k
				j.across = i
				found = true
			}
		}
	}
	j.along = slices.DeleteFunc(slices.Clone(f.living), func(i int) bool { return i == j.across })
	return j, found
}

// project moves x on to the surface, and returns the gradient of h there, or nil.
func (j jump) project(x []float64) []float64 {
	for range slidingIterations {
		values, slopes, _ := j.margins.Linearize(0, x)
		gradient := slopes[j.margin*j.system.Stride():][:j.system.N]
		step := values[j.margin] / gradient[j.across]
		x[j.across] -= step
		if math.Abs(step) < jumpSide*j.sizes[j.across] {
			return slices.Clone(gradient)
		}
	}
	return nil
}

// field moves x on to the surface, and returns the rates along it: the mean of the rates f₋ and f₊ on its
// two sides that keeps h at zero. It returns nil unless both sides push towards the surface.
func (j jump) field(x []float64) []float64 {
	gradient := j.project(x)
	if gradient == nil {
		return nil
	}
	side := func(sign float64) []float64 {
		beside := slices.Clone(x)
		beside[j.across] += sign * math.Copysign(jumpSide*j.sizes[j.across], gradient[j.across])
		rates, _ := j.system.Rule.Eval(0, beside)
		return slices.Clone(rates)
	}
	below := side(-1)
	above := side(1)
	rise := linalg.Dot(gradient, below)
	fall := -linalg.Dot(gradient, above)
	if !(rise > 0 && fall > 0) {
		return nil
	}
	mean := linalg.Between(below, above, rise/(rise+fall))
	rates := make([]float64, len(j.along))
	for k, i := range j.along {
		rates[k] = mean[i] / j.sizes[i]
	}
	return rates
}

// linearize returns field at x and its Jacobian, in units of the states' sizes, or nil for both.
func (j jump) linearize(x []float64) (rates, jacobian []float64) {
	rates = j.field(x)
	if rates == nil {
		return nil, nil
	}
	n := len(j.along)
	jacobian = make([]float64, n*n)
	for column, i := range j.along {
		probe := slices.Clone(x)
		probe[i] += slidingProbe * j.sizes[i]
		there := j.field(probe)
		if there == nil {
			return nil, nil
		}
		for row := range n {
			jacobian[row*n+column] = (there[row] - rates[row]) / slidingProbe
		}
	}
	return rates, jacobian
}

// stableRest solves for a zero of field by Newton's method, and returns it with its largest real part of
// an eigenvalue. It returns nil if there is none near start, or that does not attract.
func (j jump) stableRest(start []float64) (x []float64, exponent float64) {
	x = slices.Clone(start)
	n := len(j.along)
	for range slidingIterations {
		step, jacobian := j.linearize(x)
		if step == nil {
			return nil, 0
		}
		if n == 0 {
			return x, math.NaN()
		}
		var lu linalg.LU
		if !lu.Factor(slices.Clone(jacobian), n, 0) {
			return nil, 0
		}
		lu.Solve(step)
		for k, i := range j.along {
			x[i] -= step[k] * j.sizes[i]
		}
		if linalg.MaxAbs(step) < slidingTolerance {
			return j.ifStable(x, linalg.Eigenvalues(jacobian, n))
		}
	}
	return nil, 0
}

// ifStable is stableRest's result for a zero x with these eigenvalues. States within its error of zero are set to that.
func (j jump) ifStable(x []float64, values []complex128) (rest []float64, exponent float64) {
	spectrum := spectrumOf(values, false)
	spectrum.Noise = slidingNoise * largestModulus(values)
	if stabilityOf(spectrum) != Stable {
		return nil, 0
	}
	for i, v := range x {
		if math.Abs(v) < slidingTolerance*j.sizes[i] {
			x[i] = 0
		}
	}
	return x, slices.Max(spectrum.Margins)
}
