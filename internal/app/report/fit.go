package report

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type fitJSON struct {
	Model        string        `json:"model"`
	Data         dataJSON      `json:"data"`
	Scale        string        `json:"scale"`
	Estimates    estimatesJSON `json:"estimates"`
	Start        estimatesJSON `json:"start"`
	RSS          real64        `json:"rss"`
	Observations int           `json:"observations"`
	AIC          real64        `json:"aic"`
	Converged    bool          `json:"converged"`
	Notes        []string      `json:"notes"`
}

type dataJSON struct {
	File       string           `json:"file"`
	TimeColumn string           `json:"time_column"`
	Times      [2]real64        `json:"times"`
	Columns    []dataColumnJSON `json:"columns"`
}

type dataColumnJSON struct {
	Column       string `json:"column"`
	Quantity     string `json:"quantity"`
	Observations int    `json:"observations"`
}

type misfitJSON struct {
	Data  dataJSON `json:"data"`
	Scale string   `json:"scale"`
	// RSS is nil unless the run reaches every observation.
	RSS          *real64 `json:"rss"`
	Observations int     `json:"observations"`
}

type estimateJSON struct {
	Value         real64 `json:"value"`
	StandardError real64 `json:"standard_error"`
	Free          bool   `json:"free"`
	AtBound       bool   `json:"at_bound,omitempty"`
}

// estimatesJSON is an object of estimates by name, in the model's order.
type estimatesJSON struct {
	variables []dynamics.Variable
	estimates []dynamics.Estimate
}

func (all estimatesJSON) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, e := range all.estimates {
		if i > 0 {
			out = append(out, ',')
		}
		value, err := json.Marshal(estimateJSON{
			Value:         real64(e.Value),
			StandardError: real64(e.StandardError),
			Free:          e.Free,
			AtBound:       e.AtBound,
		})
		if err != nil {
			return nil, err
		}
		out = fmt.Appendf(out, `"%s":%s`, all.variables[i].Name, value)
	}
	return append(out, '}'), nil
}

func dataOf(s scene.Scene) dataJSON {
	d := s.Data
	out := dataJSON{File: s.Source.File, TimeColumn: d.TimeColumn, Times: [2]real64{real64(d.First), real64(d.Last)}}
	for i, o := range d.Series {
		out.Columns = append(out.Columns, dataColumnJSON{
			Column:       d.Columns[i],
			Quantity:     describe.SeriesName(s.Model, o.Series),
			Observations: len(o.Values),
		})
	}
	return out
}

// misfitOf is nil without data.
func misfitOf(run *compose.Run) *misfitJSON {
	m := run.Misfit
	if m == nil {
		return nil
	}
	return &misfitJSON{
		Data:         dataOf(run.Scene),
		Scale:        run.Scene.Fitting.Scale(),
		RSS:          optional(m.RSS, m.Complete),
		Observations: m.Observations,
	}
}

// misfitNotes are those of a run's data, and of its comparison with them.
func misfitNotes(run *compose.Run) []string {
	if run.Misfit == nil {
		return nil
	}
	return slices.Concat(run.Misfit.Notes, run.Scene.Data.Notes)
}

// Fit reports a fit. run is the one at its result.
func (o Output) Fit(f *dynamics.Fit, run *compose.Run) error {
	s, m := run.Scene, run.Scene.Model
	notes := describe.FitNotes(s, f)
	if o.JSON {
		return writeJSON(o, fitJSON{
			Model:        m.Name,
			Data:         dataOf(s),
			Scale:        s.Fitting.Scale(),
			Estimates:    estimatesJSON{m.Parameters, f.Parameters},
			Start:        estimatesJSON{m.States, f.Start},
			RSS:          real64(f.RSS),
			Observations: f.Observations,
			AIC:          real64(f.AIC),
			Converged:    f.Converged,
			Notes:        list(notes),
		})
	}
	t := &text{Output: o}
	t.line(m.Name)
	t.paragraph(indent, describe.Columns(s))
	t.timeSeries(run)
	t.tableIfAny([]string{"", "estimate", "standard error", "meaning"}, estimateRows(s, f))
	t.paragraph("", describe.Fit(s, f))
	t.notes(notes)
	return t.flush()
}

func estimateRows(s scene.Scene, f *dynamics.Fit) [][]string {
	const errorDigits = 3 // an error is itself uncertain
	var rows [][]string
	add := func(name, meaning string, e dynamics.Estimate) {
		rows = append(
			rows,
			[]string{name, number.Short(e.Value, cellDigits), describe.Uncertainty(e, errorDigits), meaning},
		)
	}
	for i, p := range s.Model.Parameters {
		add(p.Name, p.Meaning, f.Parameters[i])
	}
	for i, state := range s.Model.States {
		add(fmt.Sprintf("%s(%s)", state.Name, number.Short(s.Model.StartTime(), cellDigits)), state.Meaning, f.Start[i])
	}
	return rows
}
