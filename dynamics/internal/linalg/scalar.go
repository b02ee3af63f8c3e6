package linalg

import "math"

// Root finds a zero of f between a and b, where fa and fb differ in sign, by the
// Anderson-Björck method with bisection as a guard. It returns the best point and the width
// of the last bracket. f may return NaN to give up.
func Root(f func(float64) float64, a, b, fa, fb, tolerance float64) (x, width float64) {
	best, bestSize := a, math.Abs(fa)
	if math.Abs(fb) < bestSize {
		best, bestSize = b, math.Abs(fb)
	}
	for i := 0; i < 200 && math.Abs(b-a) > tolerance && bestSize > 0; i++ {
		x := (a*fb - b*fa) / (fb - fa)
		if i%8 == 7 || !(x >= min(a, b) && x <= max(a, b)) {
			x = (a + b) / 2
		} else if math.Abs(x-b) < tolerance/2 {
			x = b + math.Copysign(tolerance/2, a-b)
		}
		fx := f(x)
		if math.IsNaN(fx) {
			break
		}
		if math.Abs(fx) <= bestSize {
			best, bestSize = x, math.Abs(fx)
		}
		if (fx > 0) != (fb > 0) {
			a, fa = b, fb
		} else if m := 1 - fx/fb; m > 0 {
			fa *= m
		} else {
			fa /= 2
		}
		b, fb = x, fx
	}
	if bestSize == 0 {
		return best, 0
	}
	return best, math.Abs(b - a)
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
	c, d := b-ratio*(b-a), a+ratio*(b-a)
	fc, fd := f(c), f(d)
	for range 24 {
		switch {
		case fc < 0:
			return c, true
		case fd < 0:
			return d, true
		case fc < fd:
			b, d, fd = d, c, fc
			c = b - ratio*(b-a)
			fc = f(c)
		default:
			a, c, fc = c, d, fd
			d = a + ratio*(b-a)
			fd = f(d)
		}
	}
	return 0, false
}
