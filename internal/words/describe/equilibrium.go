package describe

import (
	"fmt"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// realPartNoise is the share of the largest eigenvalue below which a pair's real part is shown as zero.
	// It is some thousand roundings, which an eigenvalue solver may lose.
	realPartNoise = 1e-12
	// constantTolerance is how far, relatively, a state may vary over a set and count as constant.
	// It is above the error of a solved equilibrium, and far below the digits shown.
	constantTolerance = 1e-9
	// setDigits keeps the description of a set on one line.
	setDigits = 5
	// A search region is given in full for up to mostRangesListed states, about two lines of text.
	// A larger one is cut to rangesAsExamples.
	mostRangesListed = 6
	rangesAsExamples = 3
)

// Place names an equilibrium by who is present at it.
func Place(m *dynamics.Model, x []float64) string {
	var absent, present []string
	for i, v := range m.States {
		if x[i] == 0 {
			absent = append(absent, State(v))
		} else {
			present = append(present, State(v))
		}
	}
	populations := Amounts(m, x)
	switch {
	case present == nil && populations:
		return "extinction"
	case present == nil:
		return "origin"
	case !populations || len(x) == 1:
		return "equilibrium"
	case absent == nil:
		return "coexistence"
	case len(absent) == 1:
		return "no " + absent[0]
	case len(present) == 1:
		return present[0] + " alone"
	}
	return fmt.Sprintf("%d absent", len(absent))
}

// Kind is an equilibrium's kind, with its stability unless the kind implies it.
func Kind(e dynamics.Equilibrium) string {
	eitherWay := e.Kind == dynamics.Node || e.Kind == dynamics.Focus
	borderline := e.Kind == dynamics.Center || e.Kind == dynamics.NonHyperbolic
	if eitherWay || (borderline && e.Stability == dynamics.Unstable) {
		return string(e.Stability) + " " + string(e.Kind)
	}
	return string(e.Kind)
}

// KindNote qualifies a kind that is easily misread.
func KindNote(e dynamics.Equilibrium) string {
	switch e.Kind {
	case dynamics.Center:
		return "a center of the linearisation; higher terms decide"
	case dynamics.NonSmooth:
		return "the equations have no derivative here"
	}
	return ""
}

// Eigenvalues lists eigenvalues, a conjugate pair once.
func Eigenvalues(values []complex128, digits int) string {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(real(v)), math.Abs(imag(v)))
	}
	var parts []string
	for _, v := range values {
		if imag(v) != 0 && math.Abs(real(v)) < realPartNoise*largest {
			v = complex(0, imag(v))
		}
		if imag(v) >= 0 {
			parts = append(parts, number.Complex(v, digits))
		}
	}
	return strings.Join(parts, ", ")
}

// Planar holds the invariants of a 2×2 Jacobian.
type Planar struct{ Trace, Determinant, Discriminant float64 }

// PlanarOf returns the invariants of a two-state equilibrium, if it has eigenvalues.
func PlanarOf(e dynamics.Equilibrium) (Planar, bool) {
	if len(e.Eigenvalues) != 2 {
		return Planar{}, false
	}
	a, b := e.Eigenvalues[0], e.Eigenvalues[1]
	return Planar{
		Trace:        real(a + b),
		Determinant:  real(a*b) + 0,           // adding zero turns -0 into 0
		Discriminant: real((a - b) * (a - b)), // trace² - 4·determinant, without the cancellation
	}, true
}

// Set describes a curve or surface of equilibria.
func Set(m *dynamics.Model, set dynamics.EquilibriumSet) string {
	var constants []string
	for i, v := range m.States {
		if isConstant(set.Points, i) {
			constants = append(constants, v.Name+" = "+number.Short(set.Points[0][i], setDigits))
		}
	}
	text := shape(set.Dimension) + " of equilibria"
	if constants == nil {
		return text
	}
	return text + " with " + strings.Join(constants, ", ")
}

func shape(dimension int) string {
	switch dimension {
	case 1:
		return "a line"
	case 2:
		return "a surface"
	}
	return fmt.Sprintf("a %d-dimensional set", dimension)
}

// isConstant reports whether a state has one value over a set. A single point shows that only for a zero.
func isConstant(points [][]float64, state int) bool {
	first := points[0][state]
	for _, x := range points {
		if math.Abs(x[state]-first) > constantTolerance*math.Abs(first) {
			return false
		}
	}
	return len(points) > 1 || first == 0
}

// Notes lists what there is to say of a search besides its isolated equilibria.
func Notes(m *dynamics.Model, e *dynamics.Equilibria) []string {
	var notes []string
	for _, set := range e.Sets {
		notes = append(notes, Set(m, set))
	}
	switch {
	case e.TimeDependent:
		notes = append(notes, "no equilibria: the equations depend on t")
	case len(e.Points)+len(e.Sets) == 0:
		notes = append(notes, "no equilibrium at these values")
	}
	if e.Caveat != "" {
		notes = append(notes, e.Caveat)
	}
	return notes
}

// Region says where equilibria were searched for.
func Region(m *dynamics.Model, e *dynamics.Equilibria) string {
	var parts []string
	for i, r := range e.Region {
		name := "|" + m.States[i].Name + "|"
		if m.States[i].Population {
			name = m.States[i].Name
		}
		parts = append(parts, fmt.Sprintf("%s from %s to %s", name, number.Short(r.Min, 1), number.Short(r.Max, 1)))
	}
	if parts == nil {
		return ""
	}
	if len(parts) > mostRangesListed {
		parts = append(parts[:rangesAsExamples], "and likewise round the usual size of each other state")
	}
	return "Searched zero, and " + strings.Join(parts, ", ") + "."
}
