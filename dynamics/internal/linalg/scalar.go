package linalg

import "math"

const (
	// maxRootSteps ends the search on a function too rough for secants; a smooth one takes about ten.
	maxRootSteps = 200
	// bisectEvery makes sure that the bracket shrinks, yet seldom interrupts a smooth function's secants.
	bisectEvery = 8
	// After patientSteps, more than a simple zero needs, a secant that leaves over slowSecant of the value
	// is followed by bisectionsAfterSlow halvings. Secants only crawl towards a multiple zero.
	patientSteps        = 12
	slowSecant          = 0.1
	bisectionsAfterSlow = 6
	// goldenSections narrow a dip to 1e-5 of its width, and so its depth to about 1e-10.
	goldenSections = 24
)

// Root finds a zero of f between a and b, where fa and fb differ in sign, by the
// Anderson-Björck method with bisection as a guard. It returns the best point and the width
// of the last bracket. f may return NaN to give up.
func Root(f func(float64) float64, a, b, fa, fb, tolerance float64) (x, width float64) {
	best := a
	bestSize := math.Abs(fa)
	if math.Abs(fb) < bestSize {
		best = b
		bestSize = math.Abs(fb)
	}
	bisections := 0
	for step := 1; step <= maxRootSteps && math.Abs(b-a) > tolerance && bestSize > 0; step++ {
		x := (a*fb - b*fa) / (fb - fa)
		inBracket := x >= min(a, b) && x <= max(a, b)
		bisect := step%bisectEvery == 0 || bisections > 0 || !inBracket
		switch {
		case bisect:
			x = (a + b) / 2
		case math.Abs(x-b) < tolerance/2:
			x = b + math.Copysign(tolerance/2, a-b) // step over the zero, to close the bracket
		}
		fx := f(x)
		if math.IsNaN(fx) {
			break
		}
		bisections = max(0, bisections-1)
		if !bisect && step > patientSteps && math.Abs(fx) > slowSecant*bestSize {
			bisections = bisectionsAfterSlow
		}
		if math.Abs(fx) <= bestSize {
			best = x
			bestSize = math.Abs(fx)
		}
		if (fx > 0) != (fb > 0) {
			a, fa = b, fb
		} else {
			fa *= andersonBjorck(fx, fb)
		}
		b, fb = x, fx
	}
	if bestSize == 0 {
		return best, 0
	}
	return best, math.Abs(b - a)
}

// andersonBjorck is the factor on the value at the end of a bracket that stays, when the value at
// the other end goes from previous to latest. It keeps false position from creeping up on one side.
func andersonBjorck(latest, previous float64) float64 {
	if m := 1 - latest/previous; m > 0 {
		return m
	}
	return 0.5
}

// Edge bisects [0, 1], where inside holds at 0 and not at 1, and returns the last bracket.
func Edge(inside func(float64) bool, halvings int) (in, out float64) {
	out = 1
	for range halvings {
		if mid := (in + out) / 2; inside(mid) {
			in = mid
		} else {
			out = mid
		}
	}
	return in, out
}

// BelowZero searches a dip of f between a and b by golden section for a negative value.
func BelowZero(f func(float64) float64, a, b float64) (float64, bool) {
	const ratio = 1 / math.Phi
	left := b - ratio*(b-a)
	right := a + ratio*(b-a)
	atLeft, atRight := f(left), f(right)
	for range goldenSections {
		switch {
		case atLeft < 0:
			return left, true
		case atRight < 0:
			return right, true
		case atLeft < atRight:
			b = right
			right, atRight = left, atLeft
			left = b - ratio*(b-a)
			atLeft = f(left)
		default:
			a = left
			left, atLeft = right, atRight
			right = a + ratio*(b-a)
			atRight = f(right)
		}
	}
	return 0, false
}
