package linalg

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
			if f == 0 {
				continue
			}
			for j, v := range b[k*width : k*width+width] {
				row[j] += f * v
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
