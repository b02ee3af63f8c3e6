package dynamics

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Equilibrium is a state that does not change: for a map, a fixed point.
type Equilibrium struct {
	State     []float64
	Kind      Kind
	Stability Stability
	// Eigenvalues are ordered by real, then imaginary part. A NonSmooth equilibrium has none.
	Eigenvalues []complex128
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
	result := &Equilibria{Caveat: [...]string{
		roots.NoDoubt:    "",
		roots.ManyStates: "with this many states, the search may have missed some equilibria",
		roots.OutOfWork:  "the search ran out of its work budget and may have missed some equilibria",
		roots.TooMany:    "there are more equilibria than can be listed; these are among the nearest",
	}[found.Doubt]}
	for i := range s.N {
		low, high := scales[0][i], scales[len(scales)-1][i]
		result.Region = append(result.Region, Range{min(low, high) / roots.Reach, max(low, high) * roots.Reach})
	}
	solver := roots.NewSolver(s, scales[0])
	for _, x := range found.Roots {
		result.Points = append(result.Points, examine(s, solver, x, scales[0]))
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

func zeros(x []float64) int {
	count := 0
	for _, v := range x {
		if v == 0 {
			count++
		}
	}
	return count
}

// searchGuide returns the scales to search round and points to start from. A trajectory that
// strays far from the usual sizes adds a second scale.
func (m *Model) searchGuide(v Values, t *Trajectory) (scales, hints [][]float64) {
	usual := m.sizes(v)
	scales, hints = [][]float64{usual}, [][]float64{v.Start}
	if t == nil || len(t.Times) == 0 {
		return scales, hints
	}
	reached, last, mean := make([]float64, len(usual)), make([]float64, len(usual)), make([]float64, len(usual))
	far := false
	for i, size := range usual {
		series := t.Series[i]
		reached[i], last[i] = min(linalg.MaxAbs(series), 1e30*size), series[len(series)-1]
		if reached[i] == 0 {
			reached[i] = size
		}
		far = far || reached[i] > 300*size || reached[i] < size/300
		for _, x := range series[len(series)/2:] {
			mean[i] += x / float64(len(series)-len(series)/2)
		}
	}
	if far {
		scales = append(scales, reached)
	}
	return scales, append(hints, last, mean)
}

func examine(s *system.System, solver *roots.Solver, x, scale []float64) Equilibrium {
	x, multiple := solver.Multiple(x)
	e := Equilibrium{State: x}
	if jacobian := s.Jacobian(x, scale); jacobian != nil {
		e.Eigenvalues = linalg.Eigenvalues(jacobian, s.N)
	}
	if multiple && e.Eigenvalues != nil {
		// What is left of the vanishing eigenvalue is the root's own error.
		neutral := complex(0, 0)
		if s.Discrete {
			neutral = 1
		}
		nearest := slices.MinFunc(e.Eigenvalues, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-neutral), cmplx.Abs(b-neutral)) })
		for i, value := range e.Eigenvalues {
			if real(value) == real(nearest) && math.Abs(imag(value)) == math.Abs(imag(nearest)) {
				e.Eigenvalues[i] = neutral
			}
		}
	}
	e.Kind, e.Stability = classify(e.Eigenvalues, s.Discrete)
	return e
}
