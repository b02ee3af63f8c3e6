package compose

import (
	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

// WithEnsemble returns a run whose series are an ensemble's medians, each in its band. It serves for time series
// only. The axes of previous, which may be nil, are kept while they suit.
func (r *Run) WithEnsemble(e *dynamics.Ensemble, previous *Run) *Run {
	ending := dynamics.Ending{Stop: dynamics.StopFinished, Time: e.Times[len(e.Times)-1]}
	summed := &Run{
		Scene:      r.Scene,
		Trajectory: &dynamics.Trajectory{Times: e.Times, Series: e.Median, Ending: ending},
		Equilibria: r.Equilibria,
		Pins:       r.Pins,
		Ensemble:   e,
	}
	if previous == nil || !sameSubject(previous.Scene, r.Scene) {
		previous = &Run{series: make([]chart.Axis, len(e.Median))}
	}
	summed.frameSeries(previous)
	return summed
}

// addBand draws the middle of an ensemble's runs behind a series.
func (r *Run) addBand(c *chart.Chart, series int) {
	if e := r.Ensemble; e != nil {
		first, end := samplesIn(e.Times, c.X.Min, c.X.Max)
		c.Bands = append(c.Bands, chart.Band{
			Role: chart.SeriesRole(series),
			X:    e.Times[first:end],
			Low:  e.Low[series][first:end],
			High: e.High[series][first:end],
		})
	}
}
