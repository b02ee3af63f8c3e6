package describe

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// Negative names what is set apart for having a negative state that no run can reach.
const Negative = "negative"

// Amounts reports whether words for populations suit a state of a model.
func Amounts(m *dynamics.Model, x []float64) bool {
	allMarked := !slices.ContainsFunc(m.States, func(v dynamics.Variable) bool { return !v.Population })
	anyNegative := slices.ContainsFunc(x, func(v float64) bool { return v < 0 })
	return (allMarked || m.OfPopulations) && !anyNegative
}

// PointLetter marks a bifurcation: in lower case if it is negative.
func PointLetter(p dynamics.Bifurcation) string {
	if p.Negative {
		return strings.ToLower(Letter(p.Kind))
	}
	return Letter(p.Kind)
}

// FullPointName is PointName for where nothing else says that a point is negative.
func FullPointName(p dynamics.Bifurcation, discrete bool) string {
	if p.Negative {
		return Negative + " " + PointName(p, discrete)
	}
	return PointName(p, discrete)
}

// RealFirst sorts the negative bifurcations after the others, and otherwise keeps their order.
func RealFirst(points []dynamics.Bifurcation) []dynamics.Bifurcation {
	negative := slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool { return !p.Negative })
	return append(withoutNegative(points), negative...)
}

// Foremost returns the bifurcations that are not negative, or all of them if there are no others.
func Foremost(points []dynamics.Bifurcation) []dynamics.Bifurcation {
	if others := withoutNegative(points); len(others) > 0 {
		return others
	}
	return slices.Clone(points)
}

func withoutNegative(points []dynamics.Bifurcation) []dynamics.Bifurcation {
	return slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool { return p.Negative })
}

// sameSides reports whether two states are negative in the same places.
func sameSides(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return (x < 0) == (y < 0) })
}
