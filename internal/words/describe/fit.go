package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// rssDigits show the effect of a fine step of a slider near the optimum.
const rssDigits = 6

// SeriesName names a state, or beyond those an auxiliary.
func SeriesName(m *dynamics.Model, series int) string {
	if series < len(m.States) {
		return m.States[series].Name
	}
	return m.Auxiliaries[series-len(m.States)]
}

// Columns says which column of a scene's data went to which quantity.
func Columns(s scene.Scene) string {
	var parts []string
	for i, o := range s.Observed() {
		parts = append(parts, SeriesName(s.Model, o.Series)+" is "+s.Data.Columns[i])
	}
	return fmt.Sprintf("From %s: %s; t is %s.", s.Source.Name(), strings.Join(parts, ", "), s.Data.TimeColumn)
}

// RSS gives a residual sum of squares, and its scale.
func RSS(s scene.Scene, rss float64) string {
	if s.Fitting.OnLogs {
		return "RSS of logs " + number.Short(rss, rssDigits)
	}
	return "RSS " + number.Short(rss, rssDigits)
}

// Misfit says how far a run is from the data. The sum over a part of them would pass for a better fit.
func Misfit(s scene.Scene, m *dynamics.Misfit) string {
	if m.Complete {
		return RSS(s, m.RSS) + "."
	}
	return "No RSS: " + m.Notes[0] + "."
}

// Fit sums up a fit.
func Fit(s scene.Scene, f *dynamics.Fit) string {
	verdict := "Converged"
	if !f.Converged {
		verdict = "Did not converge"
	}
	return fmt.Sprintf("%s: %s over %d observations, AIC %.1f.", verdict, RSS(s, f.RSS), f.Observations, f.AIC)
}

// FitNotes are the notes of a fit and of its data.
func FitNotes(s scene.Scene, f *dynamics.Fit) []string {
	notes := slices.Clone(f.Notes)
	var held []string
	for _, state := range s.Model.States {
		if s.Fitting.Free != "" && !s.Fitting.Frees(state.Name) && !state.Clock {
			held = append(held, state.Name)
		}
	}
	if held != nil {
		notes = append(notes, "the start was not fitted for "+strings.Join(held, ", ")+"; --free takes states too")
	}
	return append(notes, s.Data.Notes...)
}

// Uncertainty is an estimate's standard error, or why it has none.
func Uncertainty(e dynamics.Estimate, digits int) string {
	switch {
	case !e.Free:
		return "fixed"
	case e.AtBound:
		return "at a bound"
	case math.IsNaN(e.StandardError):
		return "not determined"
	}
	return "± " + number.Short(e.StandardError, digits)
}
