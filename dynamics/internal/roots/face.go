package roots

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// The numbers of starts on one face. They trade the chance of a missed root against a search that
// keeps up with a slider, so they grow with the states only up to a cap.
const (
	baseStarts     = 6
	startsPerState = 14
	maxStarts      = 120
	// Starts of like size need two states, and so are counted from the second.
	alikeStartsPerState = 20
	maxAlikeStarts      = 60
	// A face with over ordinaryRoots is rich. Its search lasts twice as long as it took to find the
	// latest root, up to maxRichStarts, which is some fifteen for each of maxRoots.
	ordinaryRoots = 2
	maxRichStarts = 4000
	// undividedStarts are few, since the basins that they are for are wide.
	undividedStarts = 10
	// singularStarts may use least squares: enough to show a set of equilibria, at a bounded cost.
	singularStarts = 24
)

// The search from known roots is confined to the first ones, the more narrowly the dearer the method.
const (
	rootsWithNeighbours = 40
	rootsWithWalks      = 4
	midpointsPerRoot    = 4
)

// faceSearch is the part of a search that lies on one face.
type faceSearch struct {
	*search
	present []int
	// budget is the count of work at which to stop.
	budget int
	// firstRoot is the index in Roots of this face's first.
	firstRoot int
	x         []float64
}

func (f *search) searchFace(ctx context.Context, absent []bool, effort float64, budget int) {
	present := system.Present(absent)
	origin := make([]float64, f.system.N)
	if len(present) == 0 {
		if f.isRoot(origin) {
			f.add(origin)
		}
		return
	}
	f.singularTries = singularStarts
	face := faceSearch{search: f, present: present, budget: budget, firstRoot: len(f.Roots), x: origin}
	if f.system.AffineOn(absent) && face.solveAffine() {
		return
	}
	defer func() { f.basins = f.basins[:0] }()
	face.tryEach(ctx, f.hints)
	face.multistart(ctx, effort)
	face.multistartUndivided(ctx, effort)
	face.searchFromRoots(ctx)
}

// solveAffine records the one root of linear equations. It reports false if they may be singular.
func (f *faceSearch) solveAffine() bool {
	f.startAt(f.scale)
	root := f.newton(f.x, f.present, variant{})
	if root == nil || !f.isSimple(root, f.present) {
		return false
	}
	// A state far below its scale may have been taken for zero, which a full search would mend.
	for _, i := range f.present {
		if root[i] == 0 && f.x[i] != 0 && f.system.Factor[i] {
			return false
		}
	}
	return !f.system.Admissible(root) || f.add(root)
}

// startAt sets x to the projection of a point on the face.
func (f *faceSearch) startAt(point []float64) {
	clear(f.x)
	for _, i := range f.present {
		f.x[i] = point[i]
	}
}

// multistartUndivided tries a few starts on the equations as they are written, where that differs from the Balance.
func (f *faceSearch) multistartUndivided(ctx context.Context, effort float64) {
	isFactor := func(i int) bool { return f.system.Factor[i] }
	isFed := func(i int) bool { return !isFactor(i) }
	if !slices.ContainsFunc(f.present, isFactor) || !slices.ContainsFunc(f.present, isFed) {
		return
	}
	starts := newStarts(f.system, f.scale, f.hints[0])
	for range int(undividedStarts * min(effort, 1)) {
		start, _ := starts.next()
		f.try(ctx, start, variant{undivided: true})
	}
}

// multistart tries the fixed sequence of starts.
func (f *faceSearch) multistart(ctx context.Context, effort float64) {
	starts := newStarts(f.system, f.scale, f.hints[0])
	states := len(f.present)
	count := int(effort * float64(min(baseStarts+startsPerState*states, maxStarts)))
	for k := 0; k < count && len(f.Roots) < maxRoots; k++ {
		known := len(f.Roots)
		start, v := starts.next()
		f.try(ctx, start, v)
		rich := len(f.Roots)-f.firstRoot > ordinaryRoots
		if rich && len(f.Roots) > known {
			count = min(max(count, 2*k), maxRichStarts)
		}
	}
	alike := int(effort * float64(min(alikeStartsPerState*(states-1), maxAlikeStarts)))
	for range alike {
		f.try(ctx, starts.nextAlike(), variant{keepSigns: true, logarithmic: true})
	}
}

// searchFromRoots starts beside the face's roots, along curves through them, and between them.
// The roots that this finds take their turn too.
func (f *faceSearch) searchFromRoots(ctx context.Context) {
	for k := 0; k < rootsWithNeighbours && f.firstRoot+k < len(f.Roots); k++ {
		onFace := f.Roots[f.firstRoot:]
		root := onFace[k]
		f.tryEach(ctx, f.neighbours(root, f.present))
		if k < rootsWithWalks && f.work < f.budget {
			f.tryEach(ctx, f.alongCurves(root, f.present))
		}
		for _, other := range onFace[max(0, k-midpointsPerRoot):k] {
			f.try(ctx, linalg.Between(root, other, 0.5), variant{damped: true})
		}
	}
}

// tryEach tries starts that should be near a root, and so are best damped.
func (f *faceSearch) tryEach(ctx context.Context, starts [][]float64) {
	for _, start := range starts {
		f.try(ctx, start, variant{damped: true})
	}
}

// try runs Newton's method from the projection of start on the face, and records any root.
func (f *faceSearch) try(ctx context.Context, start []float64, v variant) {
	if f.work > f.budget || ctx.Err() != nil {
		f.Doubt = max(f.Doubt, OutOfWork)
		return
	}
	f.startAt(start)
	root := f.newton(f.x, f.present, v)
	if root == nil {
		return
	}
	if !f.system.Admissible(root) || f.add(root) {
		f.noteBasin(root, f.present)
	}
}
