package describe

import (
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// longestSymbol is the length up to which a unit of time, such as ms or min, takes no plural.
const longestSymbol = 2

// duration writes a length of time with the model's unit, if it has one: "2 years".
func duration(m *dynamics.Model, length float64) string {
	text, unit := number.Short(length, timeDigits), m.TimeUnit
	isSymbol := len(unit) <= longestSymbol || unit == "min"
	if text != "1" && !isSymbol && !strings.HasSuffix(unit, "s") {
		unit += "s"
	}
	return strings.TrimSpace(text + " " + unit)
}

// TimeLabel is that of a time axis: "t", or "t years".
func TimeLabel(m *dynamics.Model) string { return "t" + strings.TrimPrefix(duration(m, 0), "0") }

// every says how often something happens: "every year", "every 2 years" or "every 2 time units".
func every(m *dynamics.Model, period float64) string {
	named := *m
	switch {
	case named.TimeUnit != "":
	case m.Discrete:
		named.TimeUnit = "step"
	default:
		named.TimeUnit = "time unit"
	}
	return "every " + strings.TrimPrefix(duration(&named, period), "1 ")
}

// repetition words the cycle of a forced or pulsed model.
func repetition(m *dynamics.Model, o dynamics.Outcome) string {
	text := "Repeats " + every(m, o.Period)
	countsUnits := m.TimeUnit != "" && number.Short(o.Period, timeDigits) == fmt.Sprint(o.Samples)
	switch {
	case o.Samples == 1 || countsUnits:
		return text + "."
	case m.HasEvents:
		return fmt.Sprintf("%s, after %d rounds of events.", text, o.Samples)
	}
	return fmt.Sprintf("%s, which is %d periods of the forcing.", text, o.Samples)
}

// Sampling says at which moments the states of a model's periodic solutions are given. It is empty if it has none.
func Sampling(m *dynamics.Model, e *dynamics.Equilibria) string {
	switch {
	case e.ForcingPeriod > 0:
		return "sampled " + every(m, e.ForcingPeriod)
	case len(e.Periodic) > 0:
		return "cycles are sampled just after an event"
	}
	return ""
}

// NoiseFree is the note on every analysis of a noisy model. It is empty for any other.
func NoiseFree(m *dynamics.Model) string {
	if !m.Noisy {
		return ""
	}
	return "equilibria, outcomes and bifurcations are those of the noise-free model"
}
