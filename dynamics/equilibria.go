package dynamics

import (
	"cmp"
	"context"
	"math/cmplx"
	"slices"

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
)

// Equilibrium is a state that does not change: for a map, a fixed point.
type Equilibrium struct {
	State     []float64
	Kind      Kind
	Stability Stability
	// Eigenvalues are ordered by real, then imaginary part. A NonSmooth equilibrium has none.
	Eigenvalues []complex128
	// Negative says that a state which cannot become negative is negative here, so that no run comes near.
	Negative bool
}

// EquilibriumSet is a curve or surface all of whose points are equilibria.
type EquilibriumSet struct {
	Dimension int
	// Points are some of its members.
	Points [][]float64
}

// Equilibria is the result of a search.
type Equilibria struct {
	// Points are the isolated equilibria, those with the most non-zero states first.
	Points []Equilibrium
	Sets   []EquilibriumSet
	// Region gives, for each state, the magnitudes that were searched besides zero.
	Region []Range
	// Caveat says why the list may be incomplete. It is empty if there is no reason to think so.
	Caveat string
	// TimeDependent reports that the equations depend on t, so nothing was searched for.
	TimeDependent bool
}

// Equilibria finds the equilibria at which no population is negative. The trajectory, which may
// be nil, tells the search how large the states get.
func (m *Model) Equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	s := m.system(v)
	if !s.Autonomous {
		return &Equilibria{TimeDependent: true}, nil
	}
	scales, hints := m.searchGuide(v, t)
	found := roots.Find(ctx, s, scales, hints, 1)
	result := &Equilibria{Region: searchedRegion(scales), Caveat: searchCaveat(found.Doubt)}
	solver := roots.NewSolver(s, scales[0])
	for _, x := range found.Roots {
		result.Points = append(result.Points, describeEquilibrium(s, solver, x, scales[0]))
	}
	slices.SortFunc(result.Points, func(a, b Equilibrium) int {
		return cmp.Or(cmp.Compare(zeros(a.State), zeros(b.State)), slices.Compare(a.State, b.State))
	})
	for _, set := range found.Sets {
		slices.SortFunc(set.Points, slices.Compare)
		result.Sets = append(result.Sets, EquilibriumSet{set.Dimension, set.Points})
	}
	return result, ctx.Err()
}

func searchCaveat(doubt roots.Doubt) string {
	switch doubt {
	case roots.ManyStates:
		return "with this many states, the search may have missed some equilibria"
	case roots.OutOfWork:
		return "the search ran out of its work budget and may have missed some equilibria"
	case roots.TooMany:
		return "there are more equilibria than can be listed; these are among the nearest"
	}
	return ""
}

// searchedRegion gives each state's magnitudes within reach of the one or two scales.
func searchedRegion(scales [][]float64) []Range {
	var region []Range
	for i, usual := range scales[0] {
		other := scales[len(scales)-1][i]
		region = append(region, Range{min(usual, other) / roots.Reach, max(usual, other) * roots.Reach})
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

// meanOfSecondHalf lies inside a cycle that the run has settled on, and so near an equilibrium.
func meanOfSecondHalf(series []float64) float64 {
	half := series[len(series)/2:]
	mean := 0.0
	for _, x := range half {
		mean += x / float64(len(half))
	}
	return mean
}

// describeEquilibrium linearises at the root x.
func describeEquilibrium(s *system.System, solver *roots.Solver, x, scale []float64) Equilibrium {
	x, multiple := solver.Multiple(x)
	e := Equilibrium{State: x}
	if jacobian := s.Jacobian(x, scale); jacobian != nil {
		e.Eigenvalues = linalg.Eigenvalues(jacobian, s.N)
	}
	if multiple && e.Eigenvalues != nil {
		// What is left of the vanishing eigenvalue is the root's own error.
		snapNearestEigenvalue(e.Eigenvalues, neutralEigenvalue(s.Discrete))
	}
	e.Kind, e.Stability = classify(e.Eigenvalues, s.Discrete)
	return e
}

// snapNearestEigenvalue replaces the value nearest to target, and its conjugate, by target.
func snapNearestEigenvalue(values []complex128, target complex128) {
	nearest := values[linalg.Nearest(values, target)]
	for i, value := range values {
		if value == nearest || value == cmplx.Conj(nearest) {
			values[i] = target
		}
	}
}
