// Package describe puts results into plain words, the same on screen, in tables and in figures.
package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// State is the short name of a state in a sentence: its meaning, if that is brief.
func State(v dynamics.Variable) string {
	if v.Meaning != "" && len(v.Meaning) <= 14 {
		return v.Meaning
	}
	return v.Name
}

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
	populations := !slices.ContainsFunc(m.States, func(v dynamics.Variable) bool { return !v.Population })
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
	if e.Kind == dynamics.Node || e.Kind == dynamics.Focus || e.Stability == dynamics.Unstable && (e.Kind == dynamics.Center || e.Kind == dynamics.NonHyperbolic) {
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

// Assignments writes "x = 1, y = 2".
func Assignments(variables []dynamics.Variable, values []float64, digits int) string {
	parts := make([]string, len(variables))
	for i, v := range variables {
		parts[i] = v.Name + " = " + number.Short(values[i], digits)
	}
	return strings.Join(parts, ", ")
}

// Eigenvalues lists eigenvalues, a conjugate pair once.
func Eigenvalues(values []complex128, digits int) string {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(real(v)), math.Abs(imag(v)))
	}
	var parts []string
	for _, v := range values {
		if imag(v) != 0 && math.Abs(real(v)) < 1e-12*largest {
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
	return Planar{real(a + b), real(a*b) + 0, real((a - b) * (a - b))}, true
}

// Set describes a curve or surface of equilibria.
func Set(m *dynamics.Model, set dynamics.EquilibriumSet) string {
	shape := fmt.Sprintf("a %d-dimensional set", set.Dimension)
	if set.Dimension <= 2 {
		shape = [...]string{1: "a line", 2: "a surface"}[set.Dimension]
	}
	var fixed []string
	for i, v := range m.States {
		first := set.Points[0][i]
		if !slices.ContainsFunc(set.Points, func(x []float64) bool { return math.Abs(x[i]-first) > 1e-9*math.Abs(first) }) && (len(set.Points) > 1 || first == 0) {
			fixed = append(fixed, v.Name+" = "+number.Short(first, 5))
		}
	}
	if fixed == nil {
		return shape + " of equilibria"
	}
	return shape + " of equilibria with " + strings.Join(fixed, ", ")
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

// PointName is a bifurcation's name, such as "subcritical Hopf".
func PointName(p dynamics.Bifurcation, discrete bool) string {
	name := KindName(p.Kind)
	switch {
	case p.Criticality != "":
		name = string(p.Criticality) + " " + name
	case p.Period > 0 && discrete:
		name += fmt.Sprintf(" of period %g", p.Period)
	case p.Period > 0 && p.Kind != dynamics.CycleFold:
		name += " of a cycle"
	}
	if !p.Converged {
		name += " (not converged)"
	}
	return name
}

// KindName is a kind of bifurcation as written in a sentence.
func KindName(kind dynamics.PointKind) string {
	switch kind {
	case dynamics.Hopf:
		return "Hopf"
	case dynamics.NeimarkSacker:
		return "Neimark-Sacker"
	case dynamics.CycleFold:
		return "fold of cycles"
	}
	return string(kind)
}

// Letter marks a kind of bifurcation. A flip is a period Doubling, since F is the fold's.
func Letter(kind dynamics.PointKind) string {
	if kind == dynamics.Flip {
		return "D"
	}
	return strings.ToUpper(string(kind[:1]))
}

// End says how a branch ends.
func End(end dynamics.End) string {
	return map[dynamics.End]string{
		dynamics.EndRange:     "the edge of the range",
		dynamics.EndBoundary:  "a population reaching zero",
		dynamics.EndUnbounded: "a state growing without bound",
		dynamics.EndClosed:    "its own start",
		dynamics.EndBorder:    "a jump in the equations",
		dynamics.EndHopf:      "a Hopf point",
		dynamics.EndFlip:      "a flip",
		dynamics.EndPeriod:    "a period growing without bound",
		dynamics.EndFrequency: "zero frequency",
		dynamics.EndStalled:   "a failure to converge",
		dynamics.EndBudget:    "the end of the work budget",
	}[end]
}

// Capital starts text with a capital letter.
func Capital(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// Sentence capitalises text and ends it with a full stop, unless it is empty.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.TrimSuffix(Capital(text), ".") + "."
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
	if len(parts) > 6 {
		parts = append(parts[:3], "and likewise round the usual size of each other state")
	}
	return "Searched zero, and " + strings.Join(parts, ", ") + "."
}
