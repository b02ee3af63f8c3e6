package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// mostSeries is as many as stack legibly on a page.
const mostSeries = 5

func (j Job) explorePage(ctx context.Context) (page, error) {
	s := j.Scene
	outcome, err := j.Study.Outcome(ctx, s)
	if err != nil {
		return page{}, err
	}
	run, overlay, err := j.framedRun(ctx, outcome)
	if err != nil {
		return page{}, err
	}
	series, noise, err := j.seriesColumn(ctx, run, overlay)
	if err != nil {
		return page{}, err
	}
	phase := run.Phase(overlay)
	compose.NumberPinnedRuns(&phase, s)
	fate := describe.Outcome(s.Model, s.Values, outcome, run.Equilibria.Points)
	note := fate + " " + describe.Sentence(describe.Ending(run.Trajectory.Ending))
	notes := slices.Concat(noise, misfitNotes(run), []string{note})
	return captioned(page{columns: [][]chart.Chart{series, {phase}}, notes: notes}, s), nil
}

// seriesColumn returns a run's time series or heat maps, and the notes that say which noise they show.
func (j Job) seriesColumn(ctx context.Context, run *compose.Run, o compose.Overlay) ([]chart.Chart, []string, error) {
	s := j.Scene
	var notes []string
	switch {
	case s.Runs > 0:
		runs, err := j.Study.Ensemble(ctx, s, 0, nil)
		if err != nil {
			return nil, nil, err
		}
		run = run.WithEnsemble(runs, nil)
		const text = "The median and the middle 90 %% of %d runs, from seed %d. The phase plane has the first. %s"
		notes = append(notes, fmt.Sprintf(text, runs.Runs, s.Values.Seed, describe.Ensemble(s.Model, runs)))
	case s.Model.Noisy:
		notes = append(notes, fmt.Sprintf("One run, from seed %d.", s.Values.Seed))
	}
	if maps := run.HeatMaps(); maps != nil {
		return maps, notes, nil
	}
	return j.seriesCharts(run, o), notes, nil
}

func (j Job) seriesCharts(run *compose.Run, o compose.Overlay) []chart.Chart {
	s := j.Scene
	series := compose.Featured(s, run.Series(o), mostSeries)
	for i := range series {
		series[i].Curves[len(series[i].Curves)-1].Name = "" // the axis names it
		compose.NumberPinnedRuns(&series[i], s)
	}
	return series
}

// framedRun returns the run, framed round its cycles, and what is drawn over it.
func (j Job) framedRun(ctx context.Context, outcome dynamics.Outcome) (*compose.Run, compose.Overlay, error) {
	s := j.Scene
	var overlay compose.Overlay
	if compose.ShowsCycles(outcome) {
		found, err := j.Study.Cycles(ctx, s, nil)
		if err != nil {
			return nil, overlay, err
		}
		overlay.Cycles = slices.Concat(compose.InReach(found.Cycles), j.loops(ctx))
	}
	run, err := compose.NewRun(ctx, j.Study, s, nil)
	if err == nil && run.Cuts(overlay.Cycles) {
		run, err = compose.NewRun(ctx, j.Study, s, run.Around(overlay.Cycles))
	}
	if err != nil {
		return nil, overlay, err
	}
	overlay.Selected = run.Central
	if s.Basins && s.Y >= 0 {
		overlay.Basins, err = j.Study.Basins(ctx, s, run.Window(), study.Fine.BasinGrid(), nil)
	}
	return run, overlay, err
}

// loops returns those that the selected parameter stands on. A parameter that cannot be swept has none.
func (j Job) loops(ctx context.Context) []dynamics.Cycle {
	s := j.Scene
	if s.Vary < 0 || s.Y < 0 || s.Model.Discrete {
		return nil
	}
	followed, err := j.Study.CycleBranches(ctx, s, s.Vary)
	if err != nil {
		return nil
	}
	return compose.LoopsAt(followed.Points, s.Sweep(s.Vary), s.Values.Parameters[s.Vary])
}
