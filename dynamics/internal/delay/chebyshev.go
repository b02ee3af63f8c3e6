package delay

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// chebyshev interpolates at the extreme points of a Chebyshev polynomial on [0, 1], by the barycentric formula.
type chebyshev struct{ nodes, weights []float64 }

func newChebyshev(degree int) chebyshev {
	c := chebyshev{make([]float64, degree+1), make([]float64, degree+1)}
	sign := 1.0
	for k := range c.nodes {
		c.nodes[k] = (1 - math.Cos(math.Pi*float64(k)/float64(degree))) / 2
		c.weights[k] = sign
		sign = -sign
	}
	c.weights[0] /= 2
	c.weights[degree] /= 2
	return c
}

// values gives each node's share in the value at x.
func (c chebyshev) values(x float64) []float64 {
	shares := make([]float64, len(c.nodes))
	for k, node := range c.nodes {
		if x == node {
			clear(shares)
			shares[k] = 1
			return shares
		}
		shares[k] = c.weights[k] / (x - node)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// slopes gives each node's share in the derivative at one of them.
func (c chebyshev) slopes(at int) []float64 {
	shares := make([]float64, len(c.nodes))
	for k, node := range c.nodes {
		if k != at {
			shares[k] = c.weights[k] / c.weights[at] / (c.nodes[at] - node)
		}
	}
	shares[at] = -floats.Sum(shares)
	return shares
}
