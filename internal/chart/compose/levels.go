package compose

import (
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// A step between two cells of a map is a jump if it is jumpSteepness times the steps on either side, which a
	// smooth rise is not, and changes the level by a factor of leastJump, which the error of a survey cannot.
	jumpSteepness = 4
	leastJump     = 1.5
	// dividerDigits make a level easy to read in a legend.
	dividerDigits = 2
)

// levelDivider returns a level that parts the low steady states of a one-state model from the high ones, or 0 if
// the map has no jump between such states. It lies within the narrowest jump, and so within the wider ones too.
func levelDivider(m *dynamics.Model, survey *dynamics.Survey) float64 {
	if len(m.States) != 1 {
		return 0
	}
	level := func(row, column int) float64 {
		if row >= len(survey.Y) || column >= len(survey.X) {
			return math.NaN()
		}
		if o := &survey.Cells[row][column]; describe.RegimeOf(*o) == describe.Coexistence {
			return o.State[0]
		}
		return math.NaN()
	}
	divider, narrowest := 0.0, math.Inf(1)
	try := func(before, from, to, after float64) {
		low, high := min(from, to), max(from, to)
		steep := high-low > jumpSteepness*max(math.Abs(from-before), math.Abs(after-to))
		if ratio := high / low; steep && ratio > leastJump && ratio < narrowest {
			narrowest = ratio
			divider = number.Round(math.Sqrt(low*high), dividerDigits)
		}
	}
	step := max(survey.Spacing, 1)
	for y := 0; y < len(survey.Y); y += step {
		for x := 0; x < len(survey.X); x += step {
			try(level(y, x), level(y, x+step), level(y, x+2*step), level(y, x+3*step))
			try(level(y, x), level(y+step, x), level(y+2*step, x), level(y+3*step, x))
		}
	}
	return divider
}

// levelRegions is a map of regimes in which the steady states on either side of a divider differ.
func levelRegions(m *dynamics.Model, survey *dynamics.Survey, divider float64) *chart.Regions {
	name, value := m.States[0].Name, number.Short(divider, dividerDigits)
	return regions(survey, neverAlike, func(o dynamics.Outcome) chart.Class {
		switch {
		case describe.RegimeOf(o) != describe.Coexistence:
			return regimeClass(m, o)
		case o.State[0] < divider:
			return chart.Class{Name: "steady, " + name + " < " + value, Letter: 'b', Role: attractorFill(0)}
		}
		// One species has no rival to lose, so that colour is free.
		return chart.Class{Name: "steady, " + name + " > " + value, Letter: 'a', Role: regimeFill(describe.DiesOut)}
	})
}
