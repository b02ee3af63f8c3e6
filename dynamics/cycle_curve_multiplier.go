package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// nullVectorStep is the share of its size by which a central difference moves a coordinate. Its square, and the
	// variations' error over it, both leave the gradient five digits.
	nullVectorStep = 2e-4
	// invaderStep is that of a forward difference, as an absent population cannot be negative.
	invaderStep = 1e-5
	// gradientReach is the weighted distance within which a gradient serves Newton's method as well as a new one.
	gradientReach = 3e-4
	// leastBorderedPivot lies below rounding: a poor border shows in Newton's method, and is no reason to stop.
	leastBorderedPivot = 1e-18
	// inverseIterations turn arbitrary borders into null vectors. Each gains several digits near a curve.
	inverseIterations = 3
)

// multiplierTest is a function that vanishes where a cycle has the multiplier μ. Let M be the Jacobian of the
// segments by the nodes, with the last segment ending at μ times the first node. The function is the g of
//
//	⎡ M   b ⎤ ⎡ v ⎤   ⎡ 0 ⎤
//	⎣ cᵀ  0 ⎦ ⎣ g ⎦ = ⎣ 1 ⎦
//
// and its gradient is -wᵀ·∇M·v, where w solves the transposed system: a minimally augmented system. For a fold,
// M also has the durations and the phase conditions, which take out the trivial multiplier. For an invasion,
// it has the absent states alone.
type multiplierTest struct {
	// indices are M's rows and columns, and units scale them.
	indices []int
	units   []float64
	// column and row are the borders b and c. They are the null vectors at the last point of the curve.
	column, row []complex128
	// gradient was last found at the unknowns gradientAt.
	gradient   []complex128
	gradientAt []float64
}

// multiplier is the critical one at z.
func (l *cycleLocus) multiplier(z []float64) complex128 {
	switch l.kind {
	case Flip:
		return -1
	case NeimarkSacker:
		return cmplx.Rect(1, l.angle(z))
	}
	return 1
}

// settleAt readies the equations for guesses near z, and reports whether it could.
func (l *cycleLocus) settleAt(z []float64) bool {
	l.fixPhases(z)
	var ok bool
	if l.last, ok = l.shootAll(l.onFace(z)); !ok {
		return false
	}
	t := multiplierTest{}
	units := l.units(z)
	for at := range l.durationIndex(0) {
		if i := at % l.System.N; l.absent[i] == (l.kind == Transcritical) {
			t.indices = append(t.indices, at)
			t.units = append(t.units, units[i])
		}
	}
	for k := 0; k < l.segments && l.kind == CycleFold; k++ {
		t.indices = append(t.indices, l.durationIndex(k))
		t.units = append(t.units, 1)
	}
	for k := range t.indices { // no null vector is likely to lie at right angles to this
		t.column = append(t.column, complex(math.Sin(float64(k*k+1)), 0))
	}
	t.row = t.column
	l.test = t
	for range inverseIterations {
		ok = ok && l.renewBorders(z)
	}
	return ok
}

// moveTo readies the equations for the step after z, which must be the solution last found.
func (l *cycleLocus) moveTo(z []float64) {
	l.renewBorders(z) // the old ones serve if it fails
	l.fixPhases(z)
}

func (l *cycleLocus) renewBorders(z []float64) bool {
	matrix := l.bordered(z)
	right, left := l.solveBordered(matrix, false), l.solveBordered(matrix, true)
	if right == nil || left == nil {
		return false
	}
	size := len(l.test.indices)
	l.test.row = unitConjugate(right[:size])
	l.test.column = unitConjugate(left[:size])
	l.test.gradientAt = nil
	return true
}

func unitConjugate(v []complex128) []complex128 {
	length := 0.0
	for _, entry := range v {
		length = math.Hypot(length, cmplx.Abs(entry))
	}
	unit := make([]complex128, len(v))
	for i, entry := range v {
		unit[i] = cmplx.Conj(entry) / complex(length, 0)
	}
	return unit
}

// closing calls visit with each row and column of M at which the last segment meets the first node.
func (l *cycleLocus) closing(visit func(row, column int)) {
	lastNode := (l.segments - 1) * l.System.N
	for column, at := range l.test.indices {
		if at < l.System.N {
			visit(slices.Index(l.test.indices, lastNode+at), column)
		}
	}
}

// bordered is the test's matrix, from the last shots.
func (l *cycleLocus) bordered(z []float64) []complex128 {
	t := &l.test
	size := len(t.indices) + 1
	matrix := make([]complex128, size*size)
	for row, i := range t.indices {
		for column, j := range t.indices {
			matrix[row*size+column] = complex(l.last.jacobian[i*len(z)+j]*t.units[column]/t.units[row], 0)
		}
		matrix[row*size+size-1] = t.column[row]
	}
	copy(matrix[(size-1)*size:], t.row)
	l.closing(func(row, column int) { matrix[row*size+column] = -l.multiplier(z) })
	return matrix
}

// solveBordered solves the test's system or its transpose, or returns nil. A complex entry is a real 2×2 block.
func (l *cycleLocus) solveBordered(matrix []complex128, transposed bool) []complex128 {
	size := len(l.test.indices) + 1
	parts := 1
	if l.kind == NeimarkSacker {
		parts = 2
	}
	n := parts * size
	l.work += n * n / entriesPerStep
	blocks := make([]float64, n*n)
	for at, entry := range matrix {
		row, column := parts*(at/size), parts*(at%size)
		if transposed {
			row, column = column, row
		}
		blocks[row*n+column] = real(entry)
		if parts == 2 {
			blocks[row*n+column+1] = -imag(entry)
			blocks[(row+1)*n+column] = imag(entry)
			blocks[(row+1)*n+column+1] = real(entry)
		}
	}
	var lu linalg.LU
	if !lu.Factor(blocks, n, leastBorderedPivot) {
		return nil
	}
	flat := unitRow(n, n-parts)
	lu.Solve(flat)
	solution := make([]complex128, size)
	for i := range solution {
		solution[i] = complex(flat[parts*i], 0)
		if parts == 2 {
			solution[i] += complex(0, flat[parts*i+1])
		}
	}
	return solution
}

// testAt returns the test's equations at z, where the last shots began: one, or for a torus two.
func (l *cycleLocus) testAt(z []float64) (values, gradients []float64, ok bool) {
	t := &l.test
	matrix := l.bordered(z)
	right := l.solveBordered(matrix, false)
	if right == nil {
		return nil, nil, false
	}
	if t.gradientAt == nil || linalg.Distance(z, t.gradientAt, l.Weights(z)) > gradientReach {
		t.gradientAt = nil
		if t.gradient = l.testGradient(z, right, l.solveBordered(matrix, true)); t.gradient == nil {
			return nil, nil, false
		}
		t.gradientAt = z
	}
	g := right[len(t.indices)]
	re, im := linalg.Parts(t.gradient)
	if l.kind == NeimarkSacker {
		return []float64{real(g), imag(g)}, append(re, im...), true
	}
	return []float64{real(g)}, re, true
}

// testGradient is -wᵀ·∇M·v, or nil. Second derivatives commute, so ∇M·v is the derivative of the whole Jacobian
// along v, which takes one difference however many unknowns there are.
func (l *cycleLocus) testGradient(z []float64, right, left []complex128) []complex128 {
	if left == nil {
		return nil
	}
	t := &l.test
	gradient := make([]complex128, len(z))
	re, im := linalg.Parts(right[:len(t.indices)])
	for part, direction := range [][]float64{re, im} {
		if linalg.MaxAbs(direction) == 0 {
			continue
		}
		change := l.jacobianAlong(z, direction)
		if change == nil {
			return nil
		}
		for row, i := range t.indices {
			factor := left[row] / complex(t.units[row], 0)
			if part == 1 {
				factor *= 1i
			}
			for j, slope := range change[i*len(z):][:len(z)] {
				gradient[j] -= factor * complex(slope, 0)
			}
		}
	}
	if l.kind == NeimarkSacker {
		byAngle := 1i * l.multiplier(z)
		l.closing(func(row, column int) { gradient[l.orbitSize()] += byAngle * left[row] * right[column] })
	}
	return gradient
}

// jacobianAlong is the derivative of the segments' Jacobian along a change of the test's unknowns, or nil.
func (l *cycleLocus) jacobianAlong(z, direction []float64) []float64 {
	change := make([]float64, len(z))
	for k, at := range l.test.indices {
		change[at] = direction[k] * l.test.units[k]
	}
	forwards := nullVectorStep / linalg.MaxAbs(direction)
	backwards := -forwards
	behind, ok := l.last, true
	if l.kind == Transcritical {
		largest := slices.MaxFunc(direction, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
		forwards = invaderStep / largest
		backwards = 0
	} else {
		behind, ok = l.shootAll(linalg.Moved(z, backwards, change))
	}
	ahead, arrived := l.shootAll(linalg.Moved(z, forwards, change))
	if !ok || !arrived {
		return nil
	}
	for i, before := range behind.jacobian {
		ahead.jacobian[i] = (ahead.jacobian[i] - before) / (forwards - backwards)
	}
	return ahead.jacobian
}

// torusAngle is that of the complex multipliers nearest the unit circle at the last shots, or 0 if there are none.
func (l *cycleLocus) torusAngle(z []float64) float64 {
	n := l.System.N
	var monodromy []float64
	for k := range l.segments {
		monodromy = linalg.Chained(linalg.Square(l.last.jacobian[k*n*len(z)+k*n:], n, len(z)), monodromy, n, n)
	}
	angle, nearest := 0.0, math.Inf(1)
	for _, multiplier := range linalg.Eigenvalues(monodromy, n) {
		if off := math.Abs(math.Log(cmplx.Abs(multiplier))); imag(multiplier) > 0 && off < nearest {
			angle = cmplx.Phase(multiplier)
			nearest = off
		}
	}
	return angle
}
