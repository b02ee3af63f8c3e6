package linalg

import "math"

const signBit = 1 << 63

// Dot is the inner product of a with the first len(a) entries of b.
// Unlike floats.Dot, it is inlined, and sums in the same order on every processor.
func Dot(a, b []float64) float64 {
	sum := 0.0
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// MaxAbs is the largest magnitude in a, or NaN if a holds one.
func MaxAbs(a []float64) float64 {
	// Without its sign, a number's bits are in the order of its size, with NaN last. They compare without a branch.
	var largest uint64
	for _, v := range a {
		largest = max(largest, math.Float64bits(v)&^signBit)
	}
	return math.Float64frombits(largest)
}

// Finite reports whether a is free of NaN and infinity.
func Finite(a []float64) bool { return MaxAbs(a) <= math.MaxFloat64 }

// Distance is the largest of |a[i]-b[i]| / scale[i].
func Distance(a, b, scale []float64) float64 {
	largest := 0.0
	for i, s := range scale {
		if d := math.Abs(a[i] - b[i]); d != 0 {
			largest = max(largest, d/s)
		}
	}
	return largest
}

// Moved returns the new vector x + step·direction.
// Unlike floats.AddScaledTo, it is inlined, so a short result can stay off the heap.
func Moved(x []float64, step float64, direction []float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = x[i] + step*direction[i]
	}
	return y
}

// Between returns the new vector a + share·(b-a).
func Between(a, b []float64, share float64) []float64 {
	y := make([]float64, len(a))
	for i := range y {
		y[i] = a[i] + share*(b[i]-a[i])
	}
	return y
}
