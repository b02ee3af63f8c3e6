package export

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// comparedRun returns the scene's run, which then has a Misfit.
func (j Job) comparedRun(ctx context.Context) (*compose.Run, error) {
	if fault := j.Scene.DataFault(); fault != nil {
		return nil, fault
	}
	if j.Scene.Observed() == nil {
		return nil, errors.New("the fit view needs observations; give them with --data FILE")
	}
	run, err := compose.NewRun(ctx, j.Study, j.Scene, nil)
	if err != nil {
		return nil, err
	}
	return run, run.MisfitFault
}

// fitPage sets the series and their observations beside the residuals.
func (j Job) fitPage(ctx context.Context) (page, error) {
	run, err := j.comparedRun(ctx)
	if err != nil {
		return page{}, err
	}
	p := page{columns: [][]chart.Chart{j.seriesCharts(run, compose.Overlay{}), {run.Residuals()}}}
	p.notes = misfitNotes(run)
	if j.Fit != nil {
		p.notes = []string{describe.Columns(j.Scene), describe.Fit(j.Scene, j.Fit), estimatesNote(j.Scene.Model, j.Fit)}
		for _, note := range describe.FitNotes(j.Scene, j.Fit) {
			p.notes = append(p.notes, describe.Sentence(note))
		}
	}
	return captioned(p, j.Scene), nil
}

// misfitNotes say where a run's data come from, and how far it is from them.
func misfitNotes(run *compose.Run) []string {
	if run.Misfit == nil {
		return nil
	}
	return []string{describe.Columns(run.Scene) + " " + describe.Misfit(run.Scene, run.Misfit)}
}

func estimatesNote(m *dynamics.Model, f *dynamics.Fit) string {
	const errorDigits = 2
	var parts []string
	for i, p := range m.Parameters {
		parts = append(parts, p.Name+" "+describe.Uncertainty(f.Parameters[i], errorDigits))
	}
	for i, state := range m.States {
		parts = append(parts, state.Name+" "+describe.Uncertainty(f.Start[i], errorDigits))
	}
	return "Standard errors: " + strings.Join(parts, ", ") + "."
}

// residualTable has a row for each observation. What the run does not reach is blank.
func residualTable(s scene.Scene, m *dynamics.Misfit) [][]string {
	cell := func(v float64) string {
		if math.IsNaN(v) {
			return ""
		}
		return number.Exact(v)
	}
	table := [][]string{{"series", "t", "observed", "fitted", "residual"}}
	for i, o := range s.Observed() {
		name := describe.SeriesName(s.Model, o.Series)
		for k, t := range o.Times {
			table = append(
				table,
				[]string{name, cell(t), cell(o.Values[k]), cell(m.Fitted[i][k]), cell(m.Residuals[i][k])},
			)
		}
	}
	return table
}
