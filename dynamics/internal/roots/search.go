// Package roots finds all equilibria of a system, with no knowledge of its formulas.
//
// The state space is split into faces, on each of which some states are zero and stay so.
// Newton's method runs on each face from starts spread over many orders of magnitude,
// and again from beside and between the roots it found.
package roots

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Reach is the factor by which the search extends above and below each state's scale.
const Reach = 1e12

const (
	mostRoots = 256
	// workBudget bounds a search, in instructions and multiplications.
	workBudget = 4e8
)

// Doubt says why a search may have missed equilibria.
type Doubt int

// The doubts, the gravest last.
const (
	NoDoubt Doubt = iota
	ManyStates
	OutOfWork
	TooMany
)

// Result is what a search found.
type Result struct {
	Roots [][]float64
	Sets  []Set
	Doubt Doubt
}

type search struct {
	*Solver
	Result
	hints [][]float64
}

// Find searches s for equilibria round each of scales, which give the states' usual sizes.
// hints are points worth starting from, the first being the start. effort multiplies the
// usual number of starts.
func Find(ctx context.Context, s *system.System, scales, hints [][]float64, effort float64) Result {
	f := &search{Solver: NewSolver(s, scales[0]), hints: hints}
	if slices.Contains(s.Population, false) {
		effort *= 4 // either sign, and nothing is known of the model
	}
	faces, all := f.faces()
	if s.N > 6 || !all {
		f.Doubt = ManyStates
	}
	left := len(faces) * len(scales)
	for _, f.scale = range scales {
		for _, absent := range faces {
			f.searchFace(ctx, system.Present(absent), effort, f.work+(workBudget-f.work)/min(left, 8))
			left--
		}
	}
	f.scale = scales[0]
	f.trim(len(faces))
	f.mergeSets()
	return f.Result
}

// faces lists the sets of states that can be zero together, and whether the list is complete.
func (f *search) faces() ([][]bool, bool) {
	s := f.system
	var candidates []int
	for i, factor := range s.Factor {
		if factor || s.N <= 5 {
			candidates = append(candidates, i)
		}
	}
	faces := [][]bool{make([]bool, s.N), slices.Repeat([]bool{true}, s.N)}
	consider := func(isZero func(k int) bool) {
		absent := make([]bool, s.N)
		for k, i := range candidates {
			absent[i] = isZero(k)
		}
		if slices.Contains(absent, false) && s.Invariant(absent, f.scale) {
			faces = append(faces, absent)
		}
	}
	if len(candidates) > 8 {
		for one := range candidates {
			consider(func(k int) bool { return k == one })
			consider(func(k int) bool { return k != one })
		}
		return faces, false
	}
	for subset := 1; subset < 1<<len(candidates); subset++ {
		consider(func(k int) bool { return subset>>k&1 == 1 })
	}
	return faces, true
}

func (f *search) searchFace(ctx context.Context, present []int, effort float64, budget int) {
	x := make([]float64, f.system.N)
	if len(present) == 0 {
		if f.system.IsRoot(x, system.RootSlack) {
			f.add(x)
		}
		return
	}
	f.singularTries = 24
	first := len(f.Roots)
	try := func(start []float64, st style) {
		if f.work > budget || ctx.Err() != nil {
			f.Doubt = max(f.Doubt, OutOfWork)
			return
		}
		clear(x)
		for _, i := range present {
			x[i] = start[i]
		}
		if root := f.newton(x, present, st); root != nil && f.system.Admissible(root) {
			f.add(root)
		}
	}
	for _, hint := range f.hints {
		try(hint, style{damped: true})
	}
	starts := newStarts(f.system, f.scale, f.hints[0])
	count := int(effort * float64(min(6+14*len(present), 120)))
	for k := 0; k < count && len(f.Roots) < mostRoots; k++ {
		before := len(f.Roots)
		try(starts.next())
		if len(f.Roots) > before && len(f.Roots) > first+2 { // rich models earn a longer search
			count = min(max(count, 2*k), 4000)
		}
	}
	for range int(effort * float64(min(20*(len(present)-1), 60))) {
		try(starts.nextAlike())
	}
	for k := first; k < len(f.Roots) && k < first+40; k++ {
		for _, start := range f.neighbours(f.Roots[k], present) {
			try(start, style{damped: true})
		}
		if k < first+4 && f.work < budget {
			for _, start := range f.crossings(f.Roots[k], present) {
				try(start, style{damped: true})
			}
		}
		for _, other := range f.Roots[max(first, k-4):k] {
			try(linalg.Between(f.Roots[k], other, 0.5), style{damped: true})
		}
	}
}

func (f *search) add(x []float64) {
	for _, known := range f.Roots {
		if f.Same(known, x) {
			return
		}
	}
	if dimension, witness := f.dimension(x); dimension > 0 {
		f.addToSet(x, witness, dimension)
	} else if len(f.Roots) < mostRoots {
		f.Roots = append(f.Roots, slices.Clone(x))
	} else {
		f.Doubt = TooMany
	}
}

// trim keeps only the nearest roots where they repeat without end, as a pendulum's do.
func (f *search) trim(faces int) {
	const kept = 15
	distance := func(x []float64) float64 { return linalg.Distance(x, f.hints[0], f.scale) }
	far := 0
	for _, x := range f.Roots {
		if distance(x) > 100 {
			far++
		}
	}
	if far > 8+faces {
		slices.SortFunc(f.Roots, func(a, b []float64) int { return cmp.Compare(distance(a), distance(b)) })
		f.Roots, f.Doubt = f.Roots[:min(kept, len(f.Roots)-far+2)], TooMany
	}
}

// Same reports whether two roots are one: they agree, or rounding hides the residual between them.
func (s *Solver) Same(a, b []float64) bool {
	apart := 0.0
	for i := range s.system.N {
		if a[i] != b[i] {
			size := max(math.Abs(a[i]), math.Abs(b[i]))
			if a[i] == 0 || b[i] == 0 {
				size = s.scale[i]
				apart = max(apart, 1e-8)
			}
			apart = max(apart, math.Abs(a[i]-b[i])/size)
		}
	}
	return apart < 1e-9 || apart < 1e-3 && s.system.IsRoot(linalg.Between(a, b, 0.5), 4*system.RootSlack)
}
