// Package roots finds all equilibria of a system, with no knowledge of its formulas.
//
// The state space is split into faces, on each of which some states are zero and stay so.
// Newton's method runs on each face from starts spread over many orders of magnitude,
// and again from beside and between the roots it found.
package roots

import (
	"cmp"
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Reach is the factor by which the search extends above and below each state's scale.
// It leaves a sum of the largest and the usual size four digits of the latter.
const Reach = 1e12

const (
	// maxRoots is one root on each face of maxListedStates competing species.
	maxRoots = 1 << maxListedStates
	// workBudget bounds a search, in instructions and multiplications: about a second.
	workBudget = 4e8
	// budgetShares gives each face at least an eighth of the work left, since few need their share.
	budgetShares = 8
	// signedEffort multiplies the starts when states take either sign, and nothing is known of the model.
	signedEffort = 4
	// maxTrustedStates is the most states whose space the starts still cover well.
	maxTrustedStates = 6

	// maxListedStates is the most states whose subsets, 256 of them, are all tried as faces.
	maxListedStates = 8
	// fewStates is so few that any state may be tried as zero, not only the factors of their own rates.
	fewStates = 5

	// Roots repeat without end if more than maxFarRoots, and one for each face, lie over farRoot
	// scales from the start. Polynomial models seldom have so many so far out.
	farRoot     = 100
	maxFarRoots = 8
	// Of such roots, a screenful is kept: the near ones, and the next on either side.
	keptRoots    = 15
	keptFarRoots = 2
)

// Doubt says why a search may have missed equilibria.
type Doubt int

// The doubts, the gravest last.
const (
	NoDoubt Doubt = iota
	ManyStates
	Unresolved
	OutOfWork
	TooMany
)

// Result is what a search found.
type Result struct {
	Roots [][]float64
	Sets  []Set
	// Scales are those that were searched round. Their reaches leave no gap.
	Scales [][]float64
	Doubt  Doubt
}

type search struct {
	*Solver
	Result
	hints [][]float64
	// mostWork bounds the whole search.
	mostWork int
}

// Find searches s for equilibria round each of scales, which give the states' usual sizes.
// hints are points worth starting from, the first being the start. effort multiplies the
// usual number of starts; below 1, the budget shrinks too, and no roots are scouted for beyond the Reach.
func Find(ctx context.Context, s *system.System, scales, hints [][]float64, effort float64) Result {
	f := &search{Solver: NewSolver(s, scales[0]), hints: hints, mostWork: int(workBudget * min(effort, 1))}
	f.StopWith(ctx)
	balance, logRatio := s.Hot(s.Balance), s.Hot(s.LogRatio())
	defer balance.Release()
	defer logRatio.Release()
	f.balance = balance
	f.logRatio = logRatio
	scouting := effort >= 1
	if slices.Contains(s.Population, false) {
		effort *= signedEffort
	}
	faces, complete := f.faces()
	if s.N > maxTrustedStates || !complete {
		f.Doubt = ManyStates
	}
	usual := scales[0]
	f.searchScales(ctx, bridged(usual, scales), faces, effort)
	if scouting && ctx.Err() == nil {
		f.searchScales(ctx, bridged(usual, f.farScales(faces, f.Scales)), faces, effort)
	}
	if ctx.Err() != nil {
		f.Doubt = max(f.Doubt, OutOfWork)
	}
	f.scale = usual
	f.trim(len(faces))
	f.tidySets()
	if f.unresolved && len(f.Roots)+len(f.Sets) == 0 {
		f.Doubt = max(f.Doubt, Unresolved)
	}
	return f.Result
}

func (f *search) searchScales(ctx context.Context, scales [][]float64, faces [][]bool, effort float64) {
	f.Scales = append(f.Scales, scales...)
	facesLeft := len(faces) * len(scales)
	for _, scale := range scales {
		f.scale = scale
		for _, absent := range faces {
			if ctx.Err() != nil {
				return
			}
			if f.work > f.mostWork && slices.Contains(absent, false) {
				f.Doubt = max(f.Doubt, OutOfWork)
				continue
			}
			allowance := (f.mostWork - f.work) / min(facesLeft, budgetShares)
			f.searchFace(ctx, absent, effort, f.work+allowance)
			facesLeft--
		}
	}
}

// faces lists the sets of states that can be zero together, and whether the list is complete.
func (f *search) faces() (faces [][]bool, complete bool) {
	s := f.system
	var candidates []int
	for i, factor := range s.Factor {
		if factor || s.N <= fewStates {
			candidates = append(candidates, i)
		}
	}
	interior := make([]bool, s.N)
	origin := slices.Repeat([]bool{true}, s.N)
	faces = [][]bool{interior, origin}
	consider := func(isZero func(k int) bool) {
		absent := make([]bool, s.N)
		for k, i := range candidates {
			absent[i] = isZero(k)
		}
		if !f.stopped() && !slices.Equal(absent, origin) && s.Invariant(absent, f.scale) {
			faces = append(faces, absent)
		}
	}
	if len(candidates) > maxListedStates {
		// Try only each one missing, and each one alone.
		for one := range candidates {
			consider(func(k int) bool { return k == one })
			consider(func(k int) bool { return k != one })
		}
		return faces, false
	}
	for subset := 1; subset < 1<<len(candidates); subset++ {
		consider(func(k int) bool { return subset&(1<<k) != 0 })
	}
	return faces, true
}

func (f *search) isKnown(x []float64) bool {
	return slices.ContainsFunc(f.Roots, func(known []float64) bool { return f.Same(known, x) })
}

// add records the root x, unless it is known or only seems a root. It reports whether x is now among the Roots.
func (f *search) add(x []float64) bool {
	if f.isKnown(x) {
		return true
	}
	if root := f.confirmedNear(x); root != nil && f.system.Admissible(root) && !f.isKnown(root) {
		f.record(root)
	}
	return f.isKnown(x)
}

// record files a new root as isolated, or under its set.
func (f *search) record(x []float64) {
	dimension, witness := f.dimension(x)
	switch {
	case dimension > 0:
		f.addToSet(x, witness, dimension)
	case len(f.Roots) < maxRoots:
		f.Roots = append(f.Roots, slices.Clone(x))
	default:
		f.Doubt = TooMany
	}
}

// trim keeps only the nearest roots where they repeat without end, as a pendulum's do.
func (f *search) trim(faces int) {
	distance := func(x []float64) float64 { return linalg.Distance(x, f.hints[0], f.scale) }
	far := 0
	for _, x := range f.Roots {
		if distance(x) > farRoot {
			far++
		}
	}
	if far <= maxFarRoots+faces {
		return
	}
	slices.SortFunc(f.Roots, func(a, b []float64) int { return cmp.Compare(distance(a), distance(b)) })
	near := len(f.Roots) - far
	f.Roots = f.Roots[:min(keptRoots, near+keptFarRoots)]
	f.Doubt = TooMany
}
