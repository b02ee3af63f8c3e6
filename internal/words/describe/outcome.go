package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// The significant digits in a sentence.
const (
	timeDigits     = 6 // times and periods are located, to about a run's tolerance
	stateDigits    = 4 // so that mostStatesNamed of them fit the status line
	estimateDigits = 2 // Lyapunov exponents and extrapolated times are good to a few per cent
)

const (
	// mostStatesNamed is how many values fit the status line of 80 columns.
	mostStatesNamed = 3
	// sameEquilibrium is the distance within which a run has ended on a listed equilibrium. The two are solved for
	// separately, so it is well above the error of either.
	sameEquilibrium = 1e-6
	// startsOnEquilibrium is the distance within which a start is the equilibrium itself, to nine typed digits.
	startsOnEquilibrium = 1e-9
	// slowDecay is the number of e-foldings over the time span below which a spiral looks like a closed orbit.
	slowDecay = 1
)

// Outcome says in a sentence or two what happens in the long run.
func Outcome(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	text := longRun(m, v, o, equilibria)
	if m.Noisy {
		return "Without noise: " + text
	}
	return text
}

func longRun(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	state := m.States[o.Culprit]
	culprit := State(state)
	switch o.Kind {
	case dynamics.OutcomeEquilibrium:
		return settling(m, v, o, equilibria)
	case dynamics.OutcomeCycle, dynamics.OutcomeQuasiPeriodic, dynamics.OutcomeChaotic:
		return strings.TrimSpace(extinctions(m, v, o) + " " + oscillation(m, o))
	case dynamics.OutcomeGrowingOscillation:
		if o.Growth == 0 {
			return fmt.Sprintf("The swings grow without limit: the peaks of %s rise ever higher.", culprit)
		}
		return fmt.Sprintf("The swings grow without limit: each peak of %s is about %s times the last.",
			culprit, number.Short(o.Growth, stateDigits))
	case dynamics.OutcomeHeteroclinic:
		return strings.TrimSpace(extinctions(m, v, o) + " " + heteroclinic(m, o))
	case dynamics.OutcomeCollapse:
		return fmt.Sprintf("Collapse: %s %s zero at t = %s.",
			culprit, agreeing(state, "reaches", "reach"), number.Short(o.Time, timeDigits))
	case dynamics.OutcomeUnbounded:
		return fmt.Sprintf("Unbounded: %s %s without limit.", culprit, agreeing(state, "grows", "grow"))
	}
	if o.Later != nil {
		return fmt.Sprintf("Not settled by t = %s; run on, it collapses near t = %s.",
			number.Short(m.StartTime()+v.Time, timeDigits), number.Short(o.Later.Time, estimateDigits))
	}
	return "Undecided: " + o.Reason + "."
}

func oscillation(m *dynamics.Model, o dynamics.Outcome) string {
	switch {
	case o.Kind == dynamics.OutcomeQuasiPeriodic:
		return "Quasi-periodic: it circles for ever and never repeats."
	case o.Kind == dynamics.OutcomeChaotic:
		return "Chaotic, with Lyapunov exponent " + number.Short(o.LyapunovExponent, estimateDigits) + "."
	case o.Samples > 0:
		return repetition(m, o)
	case o.Peaks == nil && m.HasEvents && !m.Delayed && len(o.Extinct) > 0: // only a clock goes on
		return ""
	case o.Neutral:
		return "A closed orbit of period " + number.Short(o.Period, timeDigits) + ", set by the start."
	}
	return "Cycles with period " + duration(m, o.Period) + peaksOf(m, o) + "."
}

// peaksOf counts a cycle's peaks, unless some state has just one and none has a burst of them.
func peaksOf(m *dynamics.Model, o dynamics.Outcome) string {
	const burst = 3 // a second peak may be a mere shoulder
	i := slices.IndexFunc(o.Peaks, func(count int) bool { return count >= burst || count > 0 && Turns(o) > 1 })
	if i < 0 {
		return ""
	}
	return fmt.Sprintf(", with %d peaks of %s in each", o.Peaks[i], State(m.States[i]))
}

// Turns is how often a flow's cycle goes round before it closes: the fewest peaks of any state that oscillates.
// It is 2 after a period doubling.
func Turns(o dynamics.Outcome) int {
	turns := o.Samples
	for _, count := range o.Peaks {
		if count > 0 && (turns == 0 || count < turns) {
			turns = count
		}
	}
	return max(turns, 1)
}

// heteroclinic names who dominates at each saddle, where that is a single state.
func heteroclinic(m *dynamics.Model, o dynamics.Outcome) string {
	var names []string
	for _, saddle := range o.Saddles {
		present := func(x float64) bool { return x != 0 }
		i := slices.IndexFunc(saddle, present)
		if i >= 0 && !slices.ContainsFunc(saddle[i+1:], present) {
			names = append(names, State(m.States[i]))
		}
	}
	turns := fmt.Sprintf("it lingers at %d saddles in turn", len(o.Saddles))
	if len(names) == len(o.Saddles) && len(names) > 1 {
		turns = listed(names) + " dominate in turn"
	}
	return fmt.Sprintf("Approaches a heteroclinic cycle: %s, each round %s times as long as the last.",
		turns, number.Short(o.Growth, stateDigits))
}

func settling(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	if Apart(v.Start, o.State) < startsOnEquilibrium {
		return "Starts on an equilibrium and stays there."
	}
	lost := extinctions(m, v, o)
	if lost != "" && len(o.Extinct) == len(m.States) {
		return lost
	}
	place := Place(m, o.State)
	switch {
	case place == "coexistence" && !o.OnJump:
	case place == endemic && !o.OnJump:
		place = "an endemic infection"
	case place == persistence && !o.OnJump && len(m.States) > mostStatesNamed:
		place = "a steady state, with none absent"
	default:
		place = Assignments(m.States[:min(mostStatesNamed, len(m.States))], o.State, stateDigits)
	}
	return strings.TrimSpace(lost + " " + approach(v, o, equilibria) + " " + place + ".")
}

// approach is the verb for how a run reaches its equilibrium.
func approach(v dynamics.Values, o dynamics.Outcome, equilibria []dynamics.Equilibrium) string {
	switch {
	case o.OnJump:
		return "Rests on a jump in the equations, at"
	case !spiralsInTo(o.State, equilibria):
		return "Settles at"
	case -o.LyapunovExponent*v.Time < slowDecay:
		return "Spirals very slowly in to"
	}
	return "Spirals in to"
}

// spiralsInTo reports whether x is one of the equilibria, and its slowest eigenvalue is complex.
func spiralsInTo(x []float64, equilibria []dynamics.Equilibrium) bool {
	i := Nearest(equilibria, x)
	if i < 0 {
		return false
	}
	e := equilibria[i]
	if Apart(e.State, x) >= sameEquilibrium || len(e.Eigenvalues) == 0 {
		return false
	}
	slowest := e.Eigenvalues[len(e.Eigenvalues)-1]
	return imag(slowest) != 0
}

// extinctions says which of the states that were there at the start die out, if any do.
func extinctions(m *dynamics.Model, v dynamics.Values, o dynamics.Outcome) string {
	var names []string
	var last dynamics.Variable
	article := "The "
	for _, i := range o.Extinct {
		if v.Start[i] == 0 {
			continue
		}
		last = m.States[i]
		name := State(last)
		names = append(names, name)
		if name == last.Name {
			article = "" // a symbol takes none
		}
	}
	switch {
	case len(names) == 0:
		return ""
	case len(o.Extinct) == len(m.States) && len(m.States) > 1 && isOneSpecies(m):
		return "Everything dies out."
	case len(names) == 1:
		return article + Loss(last) + "."
	case len(names) == len(m.States):
		return "Everything dies out."
	case slices.Contains(names[1:], names[0]): // like patches, whose names would say nothing
		return fmt.Sprintf("%d of the %d populations die out.", len(names), len(m.States))
	}
	return article + listed(names) + " die out."
}

// listed joins two or more items as "a, b and c".
func listed(items []string) string {
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// Ending warns of a run that was cut short or is less accurate than usual. A collapse and a
// blow-up are outcomes, and get no warning.
func Ending(e dynamics.Ending) string {
	switch {
	case e.StepTooLong:
		return "dt is too long for these equations, so the noise is not to be trusted; set a smaller @ dt"
	case e.Stop == dynamics.StopPiledUp:
		return "the run stops at t = " + number.Short(e.Time, timeDigits) + ", where the events pile up"
	case e.Stop == dynamics.StopHalted:
		return "an event ends the run at t = " + number.Short(e.Time, timeDigits)
	case e.Stop == dynamics.StopBudget:
		return "the run stops at t = " + number.Short(e.Time, timeDigits) +
			", as the whole time span needs too many steps"
	case e.OutOfRange:
		return "the run stops at t = " + number.Short(e.Time, timeDigits) + ", as it leaves the range of floating point"
	case e.Slid:
		return "the run slides along a jump in the equations, where only about three digits are right"
	case e.Underflowed:
		return "a state falls too low for floating point, and so may wrongly fail to recover"
	case e.Grazed:
		return "the run comes within its own error of a jump in the equations, and may have crossed it wrongly"
	case e.Coarse:
		return "rounding drowns the smallest values, which are right only to about 1e-15 of the largest state"
	}
	return ""
}
