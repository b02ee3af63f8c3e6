package linalg

// Chained is the derivative of two steps in turn, each of n rows by the states and then by some parameters:
// [A B] after [X P] gives [A·X  A·P+B]. If first is nil, it is a copy of second.
func Chained(second, first []float64, n, stride int) []float64 {
	product := make([]float64, n*stride)
	if first == nil {
		copy(product, second)
		return product
	}
	Multiply(product, second, first, n, stride, stride)
	for i := range n {
		for j := n; j < stride; j++ {
			product[i*stride+j] += second[i*stride+j]
		}
	}
	return product
}
