package dynamics

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// farFromUsual is the factor by which a run must differ from the usual sizes to earn a search
	// of its own. Most starts lie within about that of their scale.
	farFromUsual = 300
	// largestSearchScale, a multiple of the usual size, keeps a run that blows up from making the search overflow.
	largestSearchScale = 1e30

	unclassifiedCaveat = "the work budget ran out before all were classified"
)

// Equilibrium is a state that does not change: for a map, a fixed point.
type Equilibrium struct {
	State     []float64
	Kind      Kind
	Stability Stability
	// Eigenvalues are ordered by real, then imaginary part. NonSmooth and Unclassified ones have none.
	// The trivial one that each conservation law gives is left out.
	Eigenvalues []complex128
	// Negative says that a state which cannot become negative is negative here, so that no run comes near.
	Negative bool
	// Period is 0, except in Equilibria.Periodic.
	Period float64
}

// EquilibriumSet is a curve or surface all of whose points are equilibria.
type EquilibriumSet struct {
	Dimension int
	// Points are some of its members.
	Points [][]float64
	// Bounds gives each state's range, if the set is a box cut out by corners or jumps of the equations.
	// An end is infinite where the set goes on as far as was searched.
	Bounds []Range
	// DimensionAtTotals is that of the part which has the start's totals, if there are conservation laws.
	DimensionAtTotals int
}

// Equilibria is the result of a search.
type Equilibria struct {
	// Points are the isolated equilibria, those with the most non-zero states first, and Negative ones last.
	Points []Equilibrium
	Sets   []EquilibriumSet
	// Periodic holds the solutions that repeat with each period of the forcing, or with each return of an event.
	// They are the fixed points of the map from one sample to the next: State is the sample, and Eigenvalues
	// are the multipliers. The search for them tries fewer starts, and so more often misses an unstable one.
	Periodic []Equilibrium
	// ForcingPeriod is the time between those samples, if the model is forced.
	ForcingPeriod float64
	// Eventual says that the equations change with t only for a while, and all this is of what they become.
	Eventual bool
	// Laws are the linear conservation laws. If there are any, Points holds the equilibria that are
	// isolated at the start's totals, and Sets only those of which a curve or more remains there.
	Laws []ConservationLaw
	// Region gives, for each state, the magnitudes that were searched besides zero.
	Region []Range
	// Caveat says why the list may be incomplete. It is empty if there is no reason to think so.
	Caveat string
	// TimeDependent reports that the equations depend on t, so nothing was searched for.
	TimeDependent bool
	// Unsearched reports that nothing was searched for, as the equations are TimeDependent or for Caveat's reason.
	Unsearched bool
}

// Equilibria finds the equilibria at which no population is negative. The trajectory, which may
// be nil, tells the search how large the states get.
func (m *Model) Equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	return m.analyst(v).equilibria(ctx, v, t)
}

func (m ordinary) equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	s := m.system(v)
	if !s.Autonomous {
		return &Equilibria{TimeDependent: true, Unsearched: true}, nil
	}
	scales, hints := m.searchGuide(v, t)
	result := &Equilibria{}
	laws := lawsOf(s, scales[0])
	if len(laws) == s.N {
		laws = nil // nothing moves, which a set says better
	}
	for _, law := range laws {
		result.Laws = append(result.Laws, conservationLawOf(law.Weights, v.Start))
	}
	hints = append(hints, cornersOf(laws, v.Start)...)
	held := s.AtTotals(laws, v.Start)
	found := roots.Find(ctx, held, scales, hints, 1)
	l := linearizer{model: m.Model, values: v, system: held, laws: laws, usual: scales[0]}
	var allClassified bool
	result.Points, allClassified = l.equilibria(ctx, found.Roots, classifyingBudget)
	slices.SortFunc(result.Points, compareEquilibria)
	if len(laws) > 0 && len(found.Sets) > 0 {
		result.Sets = setsThrough(found.Sets, roots.Find(ctx, s, scales, hints, 1).Sets)
	} else {
		result.Sets = exportSets(found.Sets)
	}
	result.Region = searchedRegion(found.Scales)
	result.Caveat = searchCaveat(found.Doubt)
	if !allClassified {
		result.Caveat = strings.TrimPrefix(result.Caveat+"; "+unclassifiedCaveat, "; ")
	}
	return result, ctx.Err()
}

func compareEquilibria(a, b Equilibrium) int {
	switch {
	case a.Negative && !b.Negative:
		return 1
	case b.Negative && !a.Negative:
		return -1
	}
	return cmp.Or(cmp.Compare(zeros(a.State), zeros(b.State)), slices.Compare(a.State, b.State))
}

func exportSets(found []roots.Set) []EquilibriumSet {
	var sets []EquilibriumSet
	for _, set := range found {
		sets = append(sets, exportSet(set))
	}
	// In single precision, a state that two sets share compares equal.
	roughly := func(a, b float64) int { return cmp.Compare(float32(a), float32(b)) }
	slices.SortFunc(sets, func(a, b EquilibriumSet) int {
		return slices.CompareFunc(a.Points[0], b.Points[0], roughly)
	})
	return sets
}

func exportSet(found roots.Set) EquilibriumSet {
	slices.SortFunc(found.Points, slices.Compare)
	set := EquilibriumSet{Dimension: found.Dimension, Points: found.Points}
	for i, low := range found.Min {
		set.Bounds = append(set.Bounds, Range{low, found.Max[i]})
	}
	return set
}

// setsThrough returns, for each set at the start's totals, the set of the whole state space that it
// is part of: the only larger one on its face. Where that is not plain, the part stands for itself.
func setsThrough(parts, wholes []roots.Set) []EquilibriumSet {
	var sets []EquilibriumSet
	for k, part := range parts {
		onFace := func(other roots.Set) bool { return slices.Equal(other.Zero, part.Zero) }
		larger := slices.DeleteFunc(slices.Clone(wholes), func(whole roots.Set) bool {
			return !onFace(whole) || whole.Dimension < part.Dimension
		})
		alone := !slices.ContainsFunc(parts[:k], onFace) && !slices.ContainsFunc(parts[k+1:], onFace)
		set := exportSet(part)
		if alone && len(larger) == 1 {
			set = exportSet(larger[0])
		}
		set.DimensionAtTotals = part.Dimension
		sets = append(sets, set)
	}
	return sets
}

func searchCaveat(doubt roots.Doubt) string {
	switch doubt {
	case roots.ManyStates:
		return "with this many states, the search may have missed some equilibria"
	case roots.Unresolved:
		return "rounding hides some terms of the equations, so the search may have missed some equilibria"
	case roots.OutOfWork:
		return "the search ran out of its work budget and may have missed some equilibria"
	case roots.TooMany:
		return "there are more equilibria than can be listed; these are among the nearest"
	}
	return ""
}

// searchedRegion gives each state's magnitudes within reach of the scales.
func searchedRegion(scales [][]float64) []Range {
	var region []Range
	for i, usual := range scales[0] {
		r := Range{usual, usual}
		for _, scale := range scales {
			r = Range{min(r.Min, scale[i]), max(r.Max, scale[i])}
		}
		region = append(region, Range{r.Min / roots.Reach, r.Max * roots.Reach})
	}
	return region
}

// zeros counts the states that are zero.
func zeros(x []float64) int {
	return floats.Count(func(v float64) bool { return v == 0 }, x)
}

// searchGuide returns the scales to search round and points to start from. A trajectory that
// strays far from the usual sizes adds a second scale.
func (m *Model) searchGuide(v Values, t *Trajectory) (scales, hints [][]float64) {
	usual := m.sizes(v)
	scales = [][]float64{usual}
	hints = [][]float64{v.Start}
	if t == nil || len(t.Times) == 0 {
		return scales, hints
	}
	var reached, last, mean []float64
	far := false
	for i, size := range usual {
		series := t.Series[i]
		largest := min(linalg.MaxAbs(series), largestSearchScale*size)
		if largest == 0 {
			largest = size
		}
		if largest > farFromUsual*size || largest < size/farFromUsual {
			far = true
		}
		reached = append(reached, largest)
		last = append(last, series[len(series)-1])
		mean = append(mean, meanOfSecondHalf(series))
	}
	if far {
		scales = append(scales, reached)
	}
	return scales, append(hints, last, mean)
}

// cornersOf returns the states at which one state holds the whole of a total. They are often degenerate
// equilibria, which Newton's method nears too slowly, and they lie on no face of the system at its totals.
func cornersOf(laws system.Laws, start []float64) [][]float64 {
	var corners [][]float64
	for _, law := range laws {
		emptied := slices.Clone(start)
		total := 0.0
		for i, weight := range law.Weights {
			if weight != 0 {
				total += weight * start[i]
				emptied[i] = 0
			}
		}
		for i, weight := range law.Weights {
			if weight != 0 && len(corners) < mostCorners {
				corner := slices.Clone(emptied)
				corner[i] = total / weight
				corners = append(corners, corner)
			}
		}
	}
	return corners
}

// mostCorners covers a few laws of a few states each. A larger search says that it may be incomplete.
const mostCorners = 16

// meanOfSecondHalf lies inside a cycle that the run has settled on, and so near an equilibrium.
func meanOfSecondHalf(series []float64) float64 {
	half := series[len(series)/2:]
	mean := 0.0
	for _, x := range half {
		mean += x / float64(len(half))
	}
	return mean
}
