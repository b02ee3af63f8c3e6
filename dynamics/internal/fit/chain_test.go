package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestEliminationAgreesWithADenseSolution(t *testing.T) {
	const states, parameters, nodes, rowsPerNode, damping = 2, 3, 5, 4, 0.3
	const unknowns, rows = states*nodes + parameters, nodes * rowsPerNode
	random := rand.New(rand.NewPCG(1, 2))
	held := make([]bool, unknowns)
	held[3] = true
	held[unknowns-1] = true
	dense := mat.NewDense(rows+unknowns, unknowns, nil)
	right := mat.NewVecDense(rows+unknowns, nil)
	var c chain
	c.reset(states, parameters)
	for i := range rows {
		right.SetVec(i, random.NormFloat64())
		c.add(-right.AtVec(i))
		if (i+1)%rowsPerNode == 0 {
			c.endNode()
		}
	}
	for i := range rows {
		for j := range c.width() - 1 {
			if k := c.unknownAt(i/rowsPerNode, j); k >= 0 {
				slope := random.NormFloat64()
				c.rows[i*c.width()+j] = slope
				if !held[k] {
					dense.Set(i, k, slope)
				}
			}
		}
	}
	for k := range unknowns {
		dense.Set(rows+k, k, math.Sqrt(damping))
	}
	var want, left mat.VecDense
	if err := want.SolveVec(dense, right); err != nil {
		t.Fatal(err)
	}
	step := make([]float64, unknowns)
	new(elimination).solve(&c, nil, damping, held, step)
	if !floats.EqualApprox(step, want.RawVector().Data, 1e-12) {
		t.Errorf("got %v, want %v", step, want.RawVector().Data)
	}
	left.MulVec(dense, &want)
	left.SubVec(&left, right)
	residuals := left.RawVector().Data[:rows]
	if got, want := c.costAfter(step), floats.Dot(residuals, residuals); math.Abs(got-want) > 1e-12 {
		t.Errorf("the cost after the step is %v, want %v", got, want)
	}
}
