package report

import (
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
)

type ensembleJSON struct {
	Runs        int    `json:"runs"`
	Lost        real64 `json:"lost"`
	LostByState named  `json:"lost_by_state"`
	Failed      int    `json:"failed"`
	StepTooLong int    `json:"step_too_long,omitempty"`
	// Median, Low and High are at the end of the time span.
	Median      named  `json:"median"`
	Low         named  `json:"low"`
	High        named  `json:"high"`
	Description string `json:"description"`
}

// ensembleOf is nil without an ensemble.
func ensembleOf(m *dynamics.Model, e *dynamics.Ensemble) *ensembleJSON {
	if e == nil {
		return nil
	}
	atEnd := func(series [][]float64) named {
		return named{m.States, mapped(series[:len(m.States)], func(values []float64) float64 {
			return values[len(values)-1]
		})}
	}
	shares := make([]float64, len(m.States))
	for i, share := range e.LostByState {
		shares[i] = share
		if !e.Populations[i] {
			shares[i] = math.NaN()
		}
	}
	return &ensembleJSON{
		Runs:        e.Runs,
		Lost:        real64(e.Lost),
		LostByState: named{m.States, shares},
		Failed:      e.Failed,
		StepTooLong: e.StepTooLong,
		Median:      atEnd(e.Median),
		Low:         atEnd(e.Low),
		High:        atEnd(e.High),
		Description: describe.Ensemble(m, e),
	}
}
