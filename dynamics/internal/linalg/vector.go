package linalg

import "math"

// Dot is the inner product of a with the first len(a) entries of b.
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
	largest := 0.0
	for _, v := range a {
		if v = math.Abs(v); !(v <= largest) {
			if math.IsNaN(v) {
				return v
			}
			largest = v
		}
	}
	return largest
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

// Identity returns the n×n identity matrix.
func Identity(n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		a[i*n+i] = 1
	}
	return a
}

// Multiply sets dst to a·b, where a is n×n and b and dst have n rows of width entries.
// The rows of a lie stride apart.
func Multiply(dst, a, b []float64, n, stride, width int) {
	for i := range n {
		row := dst[i*width : i*width+width]
		clear(row)
		for k, f := range a[i*stride : i*stride+n] {
			if f != 0 {
				for j, v := range b[k*width : k*width+width] {
					row[j] += f * v
				}
			}
		}
	}
}

// Square returns a copy of the left n×n block of a matrix whose rows lie stride apart.
func Square(a []float64, n, stride int) []float64 {
	block := make([]float64, n*n)
	for i := range n {
		copy(block[i*n:i*n+n], a[i*stride:])
	}
	return block
}

// Submatrix returns the rows and columns keep of a matrix whose rows lie stride apart.
func Submatrix(a []float64, stride int, keep []int) []float64 {
	block := make([]float64, 0, len(keep)*len(keep))
	for _, i := range keep {
		for _, j := range keep {
			block = append(block, a[i*stride+j])
		}
	}
	return block
}
