package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// LoopMeaning says what happens to the cycles at a loop, and on which side. It is empty for any other point.
func LoopMeaning(m *dynamics.Model, p dynamics.Bifurcation) string {
	loop := p.Loop
	if loop == nil {
		return ""
	}
	with, without := "below", "above"
	if loop.Above {
		with, without = without, with
	}
	nearZero := vanishingOn(m, loop)
	switch {
	case loop.Stability == dynamics.Unstable && len(m.States) == 2 && p.Kind != dynamics.SNIC:
		return fmt.Sprintf("Just %s, an unstable cycle bounds the %s.", with, keptStarts(m, nearZero))
	case loop.Stability == dynamics.Unstable:
		return fmt.Sprintf("Just %s, an unstable cycle appears, which no run settles on.", with)
	case loop.Stability != dynamics.Stable:
		return fmt.Sprintf("Just %s, a very slow cycle appears.", with)
	case p.Kind == dynamics.SNIC:
		return fmt.Sprintf("Just %s, runs cycle with long pauses; just %s, they come to rest.", with, without)
	case nearZero != "":
		return fmt.Sprintf("Just %s, a cycle all but wipes out %s; just %s, it is gone.", with, nearZero, without)
	}
	return fmt.Sprintf("Just %s, a cycle lingers ever longer at a saddle; just %s, it is gone.", with, without)
}

// vanishingOn names the populations that are absent at one of a loop's equilibria.
func vanishingOn(m *dynamics.Model, loop *dynamics.Loop) string {
	var names []string
	for i, state := range m.States {
		isAbsent := func(x []float64) bool { return x[i] == 0 && Amounts(m, x) }
		if slices.ContainsFunc(loop.Equilibria, isAbsent) {
			names = append(names, State(state))
		}
	}
	if len(names) > 2 {
		return "each in turn"
	}
	return strings.Join(names, " and ")
}

// keptStarts are those inside an unstable cycle. They are safe if its loop runs along a population's zero.
func keptStarts(m *dynamics.Model, nearZero string) string {
	switch {
	case nearZero != "":
		return "safe starts"
	case m.OfPopulations:
		return "starts that stay near coexistence"
	}
	return "starts that stay inside it"
}

// PlaneMeaning says what lies round a point of codimension two.
func PlaneMeaning(kind dynamics.PointKind) string {
	switch kind {
	case dynamics.BogdanovTakens:
		return "The cycles born at the Hopf curve end close by, in a homoclinic loop."
	case dynamics.Cusp:
		return "Between the two folds that meet here lie three equilibria."
	case dynamics.Bautin:
		return "The Hopf curve turns subcritical here, and two cycles can coexist."
	case dynamics.ZeroHopf:
		return "A fold and a Hopf point coincide, and tori or chaos may lie close by."
	case dynamics.HopfHopf:
		return "Two oscillations are born at once, and tori or chaos may lie close by."
	}
	return ""
}

// PlanePointName is the name of a point of codimension two.
func PlanePointName(p dynamics.PlanePoint) string {
	return FullPointName(dynamics.Bifurcation{Kind: p.Kind, Converged: p.Converged, Negative: p.Negative}, false)
}

// CurveName is a curve's name, such as "flip of cycles".
func CurveName(c dynamics.Curve) string {
	name := KindName(c.Kind)
	isOnlyOfCycles := slices.Contains([]dynamics.PointKind{
		dynamics.CycleFold, dynamics.CycleBranchPoint, dynamics.Homoclinic, dynamics.Heteroclinic, dynamics.SNIC,
	}, c.Kind)
	switch {
	case c.Period > 1:
		return fmt.Sprint(name, " of period ", c.Period)
	case c.OfCycles && !isOnlyOfCycles:
		return name + " of cycles"
	}
	return name
}
