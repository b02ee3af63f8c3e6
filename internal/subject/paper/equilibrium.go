package paper

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// mostNamed is as many states, or eigenvalues, as a remark has room for.
const mostNamed = 6

// measureEquilibrium finds the equilibrium that the claim means, and makes it the result's focus.
func (c *checker) measureEquilibrium(ctx context.Context, r *Result) (finding, error) {
	m := r.Scene.Model
	all, err := c.equilibriaAt(ctx, r.Scene)
	if err != nil {
		return finding{}, err
	}
	line := r.asLine()
	candidates := candidatesFor(m, line.Which, slices.Concat(all.Points, all.Periodic))
	if len(candidates) == 0 {
		return finding{Value: notFound(), doubt: searchDoubt(m, all, line.Which, nil)}, nil
	}
	e := bestFit(m, line, candidates)
	r.Focus = e.State
	f := r.propertyOf(m, e)
	named := min(len(e.State), mostNamed)
	f.remark = "the equilibrium is " + describe.Assignments(m.States[:named], e.State[:named], remarkDigits)
	if len(e.State) > mostNamed {
		f.remark += " and so on"
	}
	if len(line.Which.Near) == 0 {
		f.remark += among(len(candidates), "candidates")
	}
	if len(all.Laws) > 0 {
		f.remark += ", at the start's totals"
	}
	if r.Index > 0 && len(e.Eigenvalues) > 0 && len(e.Eigenvalues) <= mostNamed {
		f.remark += ", with eigenvalues " + describe.Eigenvalues(e.Eigenvalues, remarkDigits)
	}
	if !isAt(m, line, e.State, Close) {
		f.doubt = cmp.Or(f.doubt, searchDoubt(m, all, line.Which, e.State))
	}
	return f, nil
}

// searchDoubt says why the equilibrium that is meant may not be among those listed. chosen may be nil.
func searchDoubt(m *dynamics.Model, all *dynamics.Equilibria, which claim.Which, chosen []float64) string {
	mayHold := func(set dynamics.EquilibriumSet) bool {
		for i, state := range m.States {
			value, given := which.Near[state.Name]
			present := which.Interior || value != 0 || !given && chosen != nil && chosen[i] != 0
			if present && !slices.ContainsFunc(set.Points, func(x []float64) bool { return x[i] != 0 }) {
				return false
			}
		}
		return true
	}
	switch {
	case all.TimeDependent && len(all.Periodic) == 0:
		return "the equations depend on t, so equilibria are not searched for"
	case slices.ContainsFunc(all.Sets, mayHold):
		return "it may lie on a line or surface of equilibria, whose points are not checked"
	}
	return incomplete(all.Caveat)
}

// admits reports whether the states that are zero at x are as which says.
func admits(m *dynamics.Model, which claim.Which, x []float64) bool {
	for i, state := range m.States {
		absent := slices.Contains(which.Absent, state.Name)
		if absent && math.Abs(x[i]) > exactWithin || !absent && which.Interior && x[i] <= 0 {
			return false
		}
	}
	return true
}

// candidatesFor lists the equilibria that a line may mean. Unless it gives coordinates, those are the ones
// that a run can come near, and of populations those with the most present.
func candidatesFor(m *dynamics.Model, which claim.Which, all []dynamics.Equilibrium) []dynamics.Equilibrium {
	all = slices.DeleteFunc(all, func(e dynamics.Equilibrium) bool { return !admits(m, which, e.State) })
	if which.Ordinal > 0 {
		return all[min(which.Ordinal-1, len(all)):min(which.Ordinal, len(all))]
	}
	if len(which.Near) > 0 {
		return all
	}
	all = slices.DeleteFunc(all, func(e dynamics.Equilibrium) bool { return e.Negative })
	if !m.OfPopulations || len(all) == 0 {
		return all
	}
	fewest := zerosIn(all[0].State) // they are in that order
	return slices.DeleteFunc(all, func(e dynamics.Equilibrium) bool { return zerosIn(e.State) > fewest })
}

func zerosIn(x []float64) int {
	return len(slices.DeleteFunc(slices.Clone(x), func(value float64) bool { return value != 0 }))
}

// bestFit takes the equilibrium nearest to the line's coordinates. Of equals it takes the one with the nearest
// eigenvalues, then that of which the line says least that is wrong, and then a stable one.
func bestFit(m *dynamics.Model, line *claim.Line, candidates []dynamics.Equilibrium) dynamics.Equilibrium {
	if len(candidates) == 1 {
		return candidates[0]
	}
	var states [][]float64
	for _, e := range candidates {
		states = append(states, e.State)
	}
	distanceTo := distanceFrom(m, line.Which.Near, states)
	return least(candidates, func(e dynamics.Equilibrium) []float64 {
		distance := distanceTo(e.State)
		if isAt(m, line, e.State, Agrees) {
			distance = 0
		}
		wrong, apart, unstable := 0.0, 0.0, 0.0
		for _, s := range line.Statements {
			isWord := s.Measure == claim.Stability || s.Measure == claim.Kind
			isPlanar := s.Measure == claim.Trace || s.Measure == claim.Determinant || s.Measure == claim.Discriminant
			said := Claim{Measure: s.Measure, Printed: s.Printed}
			if (isWord || isPlanar) && verdictOf(s.Printed, said.propertyOf(m, e).Value) == Differs {
				wrong++
			}
		}
		for i, v := range match(line.Eigenvalues, e.Eigenvalues) {
			if cmplx.IsNaN(v) {
				apart++
			} else if printed := line.Eigenvalues[i]; v != printed {
				apart += cmplx.Abs(v-printed) / (cmplx.Abs(v) + cmplx.Abs(printed))
			}
		}
		if e.Stability != dynamics.Stable {
			unstable = 1
		}
		return []float64{distance, apart, wrong, unstable}
	})
}

// least returns the first of the items whose rank is lowest, by its first number and then by each next.
func least[T any](items []T, rank func(T) []float64) T {
	best, lowest := items[0], rank(items[0])
	for _, item := range items[1:] {
		if r := rank(item); slices.Compare(r, lowest) < 0 {
			best, lowest = item, r
		}
	}
	return best
}

// distanceFrom measures how far each of the states is from some named coordinates. A difference counts
// against the two values, which tells small ones apart, and against the largest, which places a zero.
func distanceFrom(m *dynamics.Model, near map[string]float64, states [][]float64) func(x []float64) float64 {
	largest := make([]float64, len(m.States))
	for _, x := range states {
		for i, value := range x {
			largest[i] = max(largest[i], math.Abs(value))
		}
	}
	return func(x []float64) float64 {
		sum := 0.0
		for i, state := range m.States {
			if value, given := near[state.Name]; given && value != x[i] {
				difference := math.Abs(value - x[i])
				sum += difference/(math.Abs(value)+math.Abs(x[i])) + difference/max(largest[i], math.Abs(value))
			}
		}
		return sum
	}
}

// isAt reports whether a line gives coordinates, and each of them earns at least a verdict at x.
func isAt(m *dynamics.Model, line *claim.Line, x []float64, worst Verdict) bool {
	for i, state := range m.States {
		value, given := line.Which.Near[state.Name]
		if given && figureFor(line, state.Name, value).judge(x[i]).worseThan(worst) {
			return false
		}
	}
	return len(line.Which.Near) > 0
}

// figureFor gives the value of a state or a bifurcation's parameter the digits that the line prints it with.
func figureFor(line *claim.Line, name string, value float64) figure {
	for _, s := range line.Statements {
		if printed, isNumber := claim.Parse(s.Printed); isNumber && s.Name == name {
			return figure(printed)
		}
	}
	return figure{Value: value}
}
