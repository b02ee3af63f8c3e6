package describe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Nearest returns the index of the equilibrium nearest to x, in relative terms, or -1 if there
// is none. Those with the same states at zero come first.
func Nearest(points []dynamics.Equilibrium, x []float64) int {
	best, bestScore := -1, math.Inf(1)
	for i, e := range points {
		if score := Apart(e.State, x); score < bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// NearestPoint returns the bifurcation nearest to a value of its parameter. There must be one.
func NearestPoint(points []dynamics.Bifurcation, value float64) dynamics.Bifurcation {
	return slices.MinFunc(points, func(a, b dynamics.Bifurcation) int {
		return cmp.Compare(math.Abs(a.Value-value), math.Abs(b.Value-value))
	})
}

// Apart is a relative distance between states: under 1 for each that is zero in both or neither.
func Apart(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		if (v == 0) != (b[i] == 0) {
			sum += float64(len(a))
		} else if v != b[i] {
			sum += math.Abs(v-b[i]) / (math.Abs(v) + math.Abs(b[i]))
		}
	}
	return sum
}

// Outcome says in a sentence or two what happens in the long run.
func Outcome(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	culprit := State(m.States[o.Culprit])
	var text string
	switch o.Kind {
	case dynamics.OutcomeEquilibrium:
		return settling(m, v, o, equilibria)
	case dynamics.OutcomeCycle:
		if text = "Cycles with period " + number.Short(o.Period, 6) + "."; o.Neutral {
			text = "A closed orbit of period " + number.Short(o.Period, 6) + ", set by the start."
		}
	case dynamics.OutcomeQuasiPeriodic:
		text = "Quasi-periodic: it circles for ever and never repeats."
	case dynamics.OutcomeChaotic:
		text = "Chaotic, with Lyapunov exponent " + number.Short(o.LyapunovExponent, 2) + "."
	case dynamics.OutcomeCollapse:
		return fmt.Sprintf("Collapse: %s reaches zero at t = %s.", culprit, number.Short(o.Time, 6))
	case dynamics.OutcomeUnbounded:
		return fmt.Sprintf("Unbounded: %s grows without limit.", culprit)
	default:
		if o.Later != nil {
			return fmt.Sprintf("Not settled by t = %s; run on, it collapses near t = %s.", number.Short(v.Time, 6), number.Short(o.Later.Time, 2))
		}
		return "Undecided: " + o.Reason + "."
	}
	return strings.TrimSpace(losses(m, v, o) + " " + text)
}

func settling(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	verb, place := "Settles at", Place(m, o.State)
	if place != "coexistence" {
		place = Assignments(m.States[:min(3, len(m.States))], o.State, 4)
	}
	if i := Nearest(equilibria, o.State); i >= 0 && Apart(equilibria[i].State, o.State) < 1e-6 && equilibria[i].Eigenvalues != nil {
		values := equilibria[i].Eigenvalues
		if slowest := values[len(values)-1]; imag(slowest) != 0 {
			if verb = "Spirals in to"; o.LyapunovExponent*v.Time > -1 {
				verb = "Spirals very slowly in to"
			}
		}
	}
	switch lost := losses(m, v, o); {
	case Apart(v.Start, o.State) < 1e-9:
		return "Starts on an equilibrium and stays there."
	case lost != "" && len(o.Extinct) == len(m.States):
		return lost
	default:
		return strings.TrimSpace(lost + " " + verb + " " + place + ".")
	}
}

func losses(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome) string {
	var names []string
	article := "The "
	for _, i := range o.Extinct {
		if state := m.States[i]; v.Start[i] != 0 {
			if names = append(names, State(state)); State(state) == state.Name {
				article = ""
			}
		}
	}
	switch {
	case names == nil:
		return ""
	case len(names) == 1:
		return article + names[0] + " dies out."
	case len(names) == len(m.States):
		return "Everything dies out."
	}
	return article + strings.Join(names, " and ") + " die out."
}

// Ending warns of a run that was cut short or is less accurate than usual. A collapse and an
// unbounded run are outcomes, and get no warning.
func Ending(e dynamics.Ending) string {
	switch {
	case e.Stop == dynamics.StopBudget:
		return "the run stops at t = " + number.Short(e.Time, 6) + ", as the whole time span needs too many steps"
	case e.Slid:
		return "the run slides along a jump in the equations, where only about three digits are right"
	}
	return ""
}

// Regime is the class of an outcome on a map of parameters or starts.
type Regime int

// The regimes.
const (
	Coexistence Regime = iota
	Oscillation
	DiesOut
	Extinction
	Collapse
	Chaos
	Unbounded
	Undecided
)

// RegimeOf classes an outcome.
func RegimeOf(o dynamics.Outcome) Regime {
	switch {
	case o.Kind == dynamics.OutcomeCollapse:
		return Collapse
	case o.Kind == dynamics.OutcomeUnbounded:
		return Unbounded
	case o.Kind == dynamics.OutcomeChaotic:
		return Chaos
	case len(o.Extinct) > 0 && len(o.Extinct) == len(o.State):
		return Extinction
	case len(o.Extinct) > 0:
		return DiesOut
	case o.Kind == dynamics.OutcomeEquilibrium:
		return Coexistence
	case o.Kind == dynamics.OutcomeUndecided:
		return Undecided
	}
	return Oscillation
}

// String is the regime's name in JSON.
func (r Regime) String() string {
	return [...]string{"coexistence", "oscillation", "dies-out", "extinction", "collapse", "chaos", "unbounded", "undecided"}[r]
}

// Letter marks the regime on a map.
func (r Regime) Letter() rune { return rune("codexku?"[r]) }
