package colloc

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// mostCorrections is three times what Newton's method needs from a fair guess. It is slower beside another branch.
	mostCorrections = 14
	// longestCorrection of any one unknown has left the region that the guess was made for.
	longestCorrection = 3
	// After freeCorrections, each must shrink to mostContraction of the last. That admits the 1/2 of a double root.
	freeCorrections = 3
	mostContraction = 0.7
	// lastCorrection times the root of the tolerance ends the iteration, with an error of about its square.
	lastCorrection = 0.03
	// mostMeshes bounds the meshes that one solution may try. Each can be several times as fine as the last.
	mostMeshes = 8
	// inverseIterations each gain the ratio of the two least singular values.
	inverseIterations = 3
)

// Point is an orbit that solves the equations, with directions in which its family goes on.
type Point struct {
	*Orbit
	// Normals are those that it was solved with, on its own mesh. The inner product of tangent k with normal k is 1,
	// and with the others 0.
	Normals, Tangents [][]float64
}

// Correct solves on the mesh of the guess, by Newton's method. It moves at right angles to the normals, which are
// directions, one for each free parameter. The mesh's own error is not looked at.
func (p *Problem) Correct(guess *Orbit, tolerance float64, normals ...[]float64) (Point, bool) {
	m := p.Metric(guess)
	o := guess
	// The rates may depend on the difference of two deep logarithms, which their weights would hide.
	loosest := lastCorrection * math.Sqrt(tolerance)
	tightest := loosest / p.deepestWeight(m)
	previous := math.Inf(1)
	for iteration := range mostCorrections {
		if !p.condense(o, m, normals) {
			break
		}
		solutions := p.cyclic.solve()
		if solutions == nil {
			break
		}
		step := p.expand(m, solutions[0], 1)
		size := m.largest(step)
		contracts := size <= mostContraction*previous
		converged := size < tightest || size < loosest && !contracts
		if !(size < longestCorrection) || !converged && !contracts && iteration >= freeCorrections {
			break
		}
		o = o.Moved(1, step)
		if converged {
			solved := Point{Orbit: o, Normals: normals}
			for _, y := range solutions[1:] {
				solved.Tangents = append(solved.Tangents, p.expand(m, y, 0))
			}
			return solved, true
		}
		previous = size
	}
	return Point{}, false
}

// deepestWeight is the largest weight of a logarithm, or 1.
func (p *Problem) deepestWeight(m Metric) float64 {
	_, highest := m.weights.bounds()
	deepest := 1.0
	for i, isLog := range p.coordinates.Log {
		if isLog {
			deepest = max(deepest, highest[i])
		}
	}
	return deepest
}

// Solve is Correct on as many meshes as it takes to meet the tolerance. That bounds the error between the mesh
// points, as a share of the swing. The period, the parameters and the multipliers are far more accurate.
func (p *Problem) Solve(guess *Orbit, tolerance float64, normals ...[]float64) (Point, bool) {
	solved, ok := p.Correct(guess, tolerance, normals...)
	if !ok {
		return Point{}, false
	}
	return p.Refine(solved, tolerance, normals...)
}

// Refine is Solve for a point that is solved on its own mesh. It keeps that mesh if it serves.
func (p *Problem) Refine(solved Point, tolerance float64, normals ...[]float64) (Point, bool) {
	for round := range mostMeshes {
		plan, ok := p.planMesh(solved.Orbit, tolerance)
		if !ok {
			break
		}
		if plan.accurate && (round > 0 || !plan.wasteful) {
			solved.Orbit = solved.with(solved.Z)
			solved.tolerance = tolerance
			return solved, true
		}
		var guess *Orbit
		guess, normals = p.remesh(solved.Orbit, plan, normals)
		if guess == nil {
			break
		}
		solved, ok = p.Correct(guess, tolerance, normals...)
		if !ok {
			break
		}
	}
	return Point{}, false
}

// Pin is Solve at the given values of the free parameters. The tangents are the derivatives by them, times
// their weights.
func (p *Problem) Pin(guess *Orbit, tolerance float64, values ...float64) (Point, bool) {
	guess = guess.Moved(0, guess.Z)
	copy(guess.Parameters(), values)
	var axes [][]float64
	for k := range p.free {
		axes = append(axes, p.Axis(guess, k))
	}
	solved, ok := p.Solve(guess, tolerance, axes...)
	if ok {
		copy(solved.Parameters(), values)
	}
	return solved, ok
}

// Across returns the direction, at right angles to the tangents, in which a second family of cycles leaves an orbit
// at or beside a branch point. It has length one, and is found by inverse iteration. It is nil on failure.
// A doubling is a branch point of the orbit taken Twice.
func (p *Problem) Across(o *Orbit, tangents ...[]float64) []float64 {
	m := p.Metric(o)
	if !p.condense(o, m, tangents) {
		return nil
	}
	y := make([]float64, p.cyclic.unknowns())
	for i := range y {
		y[i] = math.Sin(float64(i * i)) // any numbers without a symmetry
	}
	size := p.n + 1
	for range inverseIterations {
		largest := linalg.MaxAbs(y)
		for j := range o.Intervals() {
			for i := range p.n {
				*p.cyclic.equation(j, i).side = y[o.next(j)*size+i] / largest
			}
			*p.cyclic.equation(j, p.n).side = 0
		}
		solutions := p.cyclic.solve()
		if solutions == nil || !linalg.Finite(solutions[0]) {
			return nil
		}
		y = solutions[0]
	}
	return m.Unit(p.expand(m, y, 0))
}
