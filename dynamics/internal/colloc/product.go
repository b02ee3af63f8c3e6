package colloc

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// productSweeps separate eigenvalues whose moduli differ by a factor of 1000 or more. Nearer ones do not need it.
	productSweeps = 5
	// decoupled is an overlap of two unit vectors that is all but rounding.
	decoupled = 1e-12
)

// productEigenvalues returns those of a product of n×n factors, last first, however much they differ in size.
// Orthogonal iteration round the factors makes each triangular, as in the periodic Schur form. The product is formed
// only within each group of eigenvalues that this leaves coupled.
func productEigenvalues(factors [][]float64, n int) []Multiplier {
	if len(factors) == 0 {
		return nil
	}
	vectors := slices.Collect(slices.Chunk(linalg.Identity(n), n))
	triangles := cloneRows(factors)
	var start [][]float64
	for range productSweeps {
		start = cloneRows(vectors)
		for k, factor := range factors {
			triangulate(factor, vectors, triangles[k])
		}
	}
	closing := overlaps(start, vectors)
	var values []Multiplier
	var group []int
	for k := range n {
		group = append(group, k)
		if !splitsAfter(closing, n, k) {
			continue
		}
		found := groupEigenvalues(append(triangles, closing), n, group)
		if found == nil {
			return nil
		}
		values = append(values, found...)
		group = nil
	}
	return values
}

// triangulate is the QR factorisation of factor·Q. The vectors are Q's columns, before and after.
func triangulate(factor []float64, vectors [][]float64, triangle []float64) {
	n := len(vectors)
	clear(triangle)
	image := make([]float64, n)
	for k, vector := range vectors {
		for i := range image {
			image[i] = linalg.Dot(factor[i*n:][:n], vector)
		}
		copy(vector, image)
		shares := image[:k]
		triangle[k*n+k] = orthonormalize(vector, vectors[:k], shares)
		for row, share := range shares {
			triangle[row*n+k] = share
		}
	}
}

// splitsAfter reports whether the rows after k are zero in the columns up to k.
func splitsAfter(matrix []float64, n, k int) bool {
	for row := k + 1; row < n; row++ {
		if linalg.MaxAbs(matrix[row*n:][:k+1]) > decoupled {
			return false
		}
	}
	return true
}

// groupEigenvalues are those of the product of one diagonal block of the factors.
func groupEigenvalues(factors [][]float64, n int, group []int) []Multiplier {
	size := len(group)
	product, next := linalg.Identity(size), make([]float64, size*size)
	logScale := 0.0
	for _, factor := range factors {
		linalg.Multiply(next, linalg.Submatrix(factor, n, group), product, size, size, size)
		largest := max(linalg.MaxAbs(next), math.SmallestNonzeroFloat64)
		logScale += math.Log(largest)
		for i, v := range next {
			product[i] = v / largest
		}
	}
	var values []Multiplier
	for _, value := range linalg.Eigenvalues(product, size) {
		if value == 0 {
			value = math.SmallestNonzeroFloat64
		}
		modulus := cmplx.Abs(value)
		unit := complex(real(value)/modulus, imag(value)/modulus)
		values = append(values, Multiplier{Log: logScale + math.Log(modulus), Unit: unit})
	}
	return values
}

// orthonormalize is a Gram-Schmidt step, done twice against rounding. It returns the length that was left of the
// vector. shares, if set, takes how much of each of the others was removed.
func orthonormalize(vector []float64, others [][]float64, shares []float64) float64 {
	clear(shares)
	for range 2 {
		for k, other := range others {
			share := linalg.Dot(vector, other)
			subtract(vector, share, other)
			if shares != nil {
				shares[k] += share
			}
		}
	}
	length := math.Sqrt(linalg.Dot(vector, vector))
	if length == 0 {
		complete(vector, others)
		return 0
	}
	for i := range vector {
		vector[i] /= length
	}
	return length
}

// complete sets vector to a unit vector at right angles to the others, from the axis that they cover least.
func complete(vector []float64, others [][]float64) {
	clear(vector)
	for _, other := range others {
		for i, v := range other {
			vector[i] += v * v
		}
	}
	axis := max(0, slices.Index(vector, slices.Min(vector)))
	clear(vector)
	vector[axis] = 1
	orthonormalize(vector, others, nil)
}

// overlaps is the matrix of the inner products of each of rows with each of columns.
func overlaps(rows, columns [][]float64) []float64 {
	var matrix []float64
	for _, row := range rows {
		for _, column := range columns {
			matrix = append(matrix, linalg.Dot(row, column))
		}
	}
	return matrix
}

func cloneRows(rows [][]float64) [][]float64 {
	clone := make([][]float64, len(rows))
	for k, row := range rows {
		clone[k] = slices.Clone(row)
	}
	return clone
}
