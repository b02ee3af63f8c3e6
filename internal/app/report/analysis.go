package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// mostSeriesPlotted keeps the plot of a run within two screens.
	mostSeriesPlotted = 4
	// seriesRows show the third swing of a focus that loses three quarters at each.
	seriesRows = 13
)

type analysisJSON struct {
	Model      string            `json:"model"`
	Preset     string            `json:"preset,omitempty"`
	Parameters named             `json:"parameters"`
	Start      named             `json:"start"`
	Time       real64            `json:"time"`
	Seed       *uint64           `json:"seed,omitempty"`
	Ensemble   *ensembleJSON     `json:"ensemble,omitempty"`
	Misfit     *misfitJSON       `json:"misfit,omitempty"`
	Equilibria []equilibriumJSON `json:"equilibria"`
	Sets       []setJSON         `json:"equilibrium_sets"`
	Periodic   []periodicJSON    `json:"periodic_solutions,omitempty"`
	Forcing    *real64           `json:"forcing_period,omitempty"`
	Laws       []lawJSON         `json:"conservation_laws,omitempty"`
	Search     searchJSON        `json:"search"`
	Run        runJSON           `json:"run"`
	Outcome    outcomeJSON       `json:"outcome"`
	Notes      []string          `json:"notes"`
	Warnings   []string          `json:"warnings"`
}

type outcomeJSON struct {
	Kind             dynamics.OutcomeKind `json:"kind"`
	Period           *real64              `json:"period,omitempty"`
	Samples          int                  `json:"samples,omitempty"`
	Peaks            named                `json:"peaks,omitzero"`
	Growth           *real64              `json:"growth,omitempty"`
	Saddles          []named              `json:"saddles,omitempty"`
	Time             *real64              `json:"time,omitempty"`
	State            named                `json:"state,omitzero"`
	Extinct          []string             `json:"extinct,omitempty"`
	LyapunovExponent *real64              `json:"lyapunov_exponent,omitempty"`
	Neutral          bool                 `json:"neutral,omitempty"`
	Reason           string               `json:"reason,omitempty"`
	Later            *outcomeJSON         `json:"later,omitempty"`
	Description      string               `json:"description,omitempty"`
}

type runJSON struct {
	Stop        dynamics.Stop `json:"stop"`
	Time        real64        `json:"time"`
	Stiff       bool          `json:"stiff"`
	StepTooLong bool          `json:"step_too_long,omitempty"`
}

// Analysis reports a run's equilibria and outcome. runs, which may be nil, is its ensemble.
func (o Output) Analysis(run *compose.Run, outcome dynamics.Outcome, runs *dynamics.Ensemble) error {
	m := run.Scene.Model
	notes := describe.FullNotes(m, run.Equilibria)
	if note := describe.Ending(run.Trajectory.Ending); note != "" {
		notes = append(notes, note)
	}
	sentence := describe.Outcome(m, run.Scene.Values, outcome, run.Equilibria.Points)
	notes = append(notes, misfitNotes(run)...)
	if !o.JSON && run.Misfit != nil {
		sentence += " " + describe.Columns(run.Scene) + " " + describe.Misfit(run.Scene, run.Misfit)
	}
	if !o.JSON && runs != nil {
		const text = "The plot has the median and the middle 90 %% of %d runs. %s %s"
		sentence = fmt.Sprintf(text, runs.Runs, describe.Ensemble(m, runs), sentence)
		return o.analysisText(run.WithEnsemble(runs, nil), sentence, notes)
	}
	if !o.JSON {
		return o.analysisText(run, sentence, notes)
	}
	document := analysisOf(run, outcome, notes)
	document.Outcome.Description = sentence
	document.Misfit = misfitOf(run)
	document.Ensemble = ensembleOf(m, runs)
	if m.Noisy {
		document.Seed = &run.Scene.Values.Seed
	}
	return writeJSON(o, document)
}

func analysisOf(run *compose.Run, outcome dynamics.Outcome, notes []string) analysisJSON {
	s := run.Scene
	m := s.Model
	return analysisJSON{
		Model:      m.Name,
		Preset:     s.Preset,
		Parameters: named{m.Parameters, s.Values.Parameters},
		Start:      named{m.States, s.Values.Start},
		Time:       real64(s.Values.Time),
		Equilibria: equilibriumList(m, trueEquilibria(run.Equilibria)),
		Periodic:   periodicList(m, run.Equilibria.Periodic),
		Forcing:    optional(run.Equilibria.ForcingPeriod, run.Equilibria.ForcingPeriod > 0),
		Sets:       setList(m, run.Equilibria.Sets),
		Laws:       lawList(m, run.Equilibria.Laws),
		Search:     searchOf(m, run.Equilibria),
		Run:        runOf(run.Trajectory.Ending),
		Outcome:    outcomeOf(m, outcome),
		Notes:      list(notes),
		Warnings:   list(m.Warnings),
	}
}

func runOf(e dynamics.Ending) runJSON {
	return runJSON{Stop: e.Stop, Time: real64(e.Time), Stiff: e.Stiff, StepTooLong: e.StepTooLong}
}

func outcomeOf(m *dynamics.Model, o dynamics.Outcome) outcomeJSON {
	endsEarly := o.Kind == dynamics.OutcomeCollapse || o.Kind == dynamics.OutcomeUnbounded
	out := outcomeJSON{
		Kind:             o.Kind,
		Period:           optional(o.Period, o.Period > 0),
		Samples:          o.Samples,
		Peaks:            named{variables: m.States},
		Growth:           optional(o.Growth, o.Growth > 0),
		Saddles:          mapped(o.Saddles, func(x []float64) named { return named{m.States, x} }),
		Time:             optional(o.Time, endsEarly),
		State:            named{m.States, o.State},
		Extinct:          mapped(o.Extinct, func(i int) string { return m.States[i].Name }),
		LyapunovExponent: optional(o.LyapunovExponent, !math.IsNaN(o.LyapunovExponent)),
		Neutral:          o.Neutral,
		Reason:           o.Reason,
	}
	if o.Peaks != nil {
		out.Peaks.values = mapped(o.Peaks, func(count int) float64 { return float64(count) })
	}
	if o.Kind == dynamics.OutcomeUndecided || o.Kind == dynamics.OutcomeGrowingOscillation {
		out.State.values = nil // where the run was given up is no result
	}
	if o.Later != nil {
		later := outcomeOf(m, *o.Later)
		out.Later = &later
	}
	return out
}

func (o Output) analysisText(run *compose.Run, sentence string, notes []string) error {
	m := run.Scene.Model
	t := &text{Output: o}
	t.values(run.Scene)
	t.timeSeries(run)
	t.paragraph("", sentence)
	t.line()
	t.periodicTable(m, run.Equilibria.Periodic)
	t.equilibria(m, trueEquilibria(run.Equilibria))
	t.notes(notes)
	t.notes(kindNotes(m, run.Equilibria.Points))
	if region := describe.Region(m, run.Equilibria); region != "" {
		t.paragraph("", region)
	}
	return t.flush()
}

func (t *text) values(s scene.Scene) {
	t.line(s.Title())
	if len(s.Model.Parameters) > 0 {
		t.paragraph(indent, describe.Assignments(s.Model.Parameters, s.Values.Parameters, parameterDigits))
	}
	start := describe.Assignments(s.Model.States, s.Values.Start, parameterDigits)
	run := "from " + start + " for a time of " + number.Short(s.Values.Time, parameterDigits)
	if s.Model.Noisy {
		run += fmt.Sprint(", with seed ", s.Values.Seed)
	}
	t.paragraph(indent, run)
}

func (t *text) timeSeries(run *compose.Run) {
	series := run.TimeSeries(mostSeriesPlotted, compose.Cursor{})
	const legendRows, stripRows = 1, 1
	plots := cmp.Or(len(series.Maps), len(series.Scales))
	page := canvas.New(min(t.Width, widestPlot), legendRows+seriesRows*plots+stripRows, t.Theme)
	plot, strip := page.Top(page.Height - stripRows)
	plot.Series(series, run.Scene.Lines)
	if series.Overview != nil {
		strip.Overview(series.Overview, series.Time)
	}
	t.WriteString("\n" + strings.TrimRight(page.String(), "\n") + "\n\n")
}

// tableIfAny writes a table and a blank line, unless there are no rows.
func (t *text) tableIfAny(header []string, rows [][]string) {
	if len(rows) > 0 {
		t.table(append([][]string{header}, rows...))
		t.line()
	}
}
