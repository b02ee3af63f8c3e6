package report

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type equilibriumJSON struct {
	State        named              `json:"state"`
	Kind         dynamics.Kind      `json:"kind"`
	Stability    dynamics.Stability `json:"stability"`
	Eigenvalues  []complexJSON      `json:"eigenvalues"`
	Trace        *real64            `json:"trace,omitempty"`
	Determinant  *real64            `json:"determinant,omitempty"`
	Discriminant *real64            `json:"discriminant,omitempty"`
	Note         string             `json:"note,omitempty"`
}

type setJSON struct {
	Dimension   int     `json:"dimension"`
	Description string  `json:"description"`
	Points      []named `json:"points"`
}

type outcomeJSON struct {
	Kind             dynamics.OutcomeKind `json:"kind"`
	Period           *real64              `json:"period,omitempty"`
	Time             *real64              `json:"time,omitempty"`
	State            named                `json:"state,omitzero"`
	Extinct          []string             `json:"extinct,omitempty"`
	LyapunovExponent *real64              `json:"lyapunov_exponent,omitempty"`
	Neutral          bool                 `json:"neutral,omitempty"`
	Reason           string               `json:"reason,omitempty"`
	Later            *outcomeJSON         `json:"later,omitempty"`
	Description      string               `json:"description,omitempty"`
}

func outcomeOf(m *dynamics.Model, o dynamics.Outcome) outcomeJSON {
	out := outcomeJSON{
		Kind: o.Kind, Period: optional(o.Period, o.Period > 0), State: named{m.States, o.State}, Neutral: o.Neutral, Reason: o.Reason,
		Time:             optional(o.Time, o.Kind == dynamics.OutcomeCollapse || o.Kind == dynamics.OutcomeUnbounded),
		Extinct:          mapped(o.Extinct, func(i int) string { return m.States[i].Name }),
		LyapunovExponent: optional(o.LyapunovExponent, !math.IsNaN(o.LyapunovExponent)),
	}
	if o.Kind == dynamics.OutcomeUndecided {
		out.State.values = nil // where the run was given up is no result
	}
	if o.Later != nil {
		later := outcomeOf(m, *o.Later)
		out.Later = &later
	}
	return out
}

type searchJSON struct {
	Complete bool  `json:"complete"`
	Smallest named `json:"smallest,omitzero"`
	Largest  named `json:"largest,omitzero"`
}

type runJSON struct {
	Stop  dynamics.Stop `json:"stop"`
	Time  real64        `json:"time"`
	Stiff bool          `json:"stiff"`
}

type analysisJSON struct {
	Model      string            `json:"model"`
	Preset     string            `json:"preset,omitempty"`
	Parameters named             `json:"parameters"`
	Start      named             `json:"start"`
	Time       real64            `json:"time"`
	Equilibria []equilibriumJSON `json:"equilibria"`
	Sets       []setJSON         `json:"equilibrium_sets"`
	Search     searchJSON        `json:"search"`
	Run        runJSON           `json:"run"`
	Outcome    outcomeJSON       `json:"outcome"`
	Notes      []string          `json:"notes"`
	Warnings   []string          `json:"warnings"`
}

// Analysis reports a run's equilibria and outcome.
func (o Output) Analysis(run *compose.Run, outcome dynamics.Outcome) error {
	s, m, found := run.Scene, run.Scene.Model, run.Equilibria
	notes := describe.Notes(m, found)
	if note := describe.Ending(run.Trajectory.Ending); note != "" {
		notes = append(notes, note)
	}
	sentence := describe.Outcome(m, s.Values, outcome, found.Points)
	if !o.JSON {
		return o.analysisText(run, sentence, notes)
	}
	document := analysisJSON{
		Model: m.Name, Preset: s.Preset, Parameters: named{m.Parameters, s.Values.Parameters}, Start: named{m.States, s.Values.Start}, Time: real64(s.Values.Time),
		Equilibria: mapped(found.Points, func(e dynamics.Equilibrium) equilibriumJSON {
			planar, ok := describe.PlanarOf(e)
			return equilibriumJSON{
				named{m.States, e.State}, e.Kind, e.Stability, complexList(e.Eigenvalues),
				optional(planar.Trace, ok), optional(planar.Determinant, ok), optional(planar.Discriminant, ok), describe.KindNote(e),
			}
		}),
		Sets: mapped(found.Sets, func(set dynamics.EquilibriumSet) setJSON {
			return setJSON{set.Dimension, describe.Set(m, set), mapped(set.Points, func(x []float64) named { return named{m.States, x} })}
		}),
		Search:  searchJSON{found.Caveat == "", named{variables: m.States}, named{variables: m.States}},
		Run:     runJSON{run.Trajectory.Stop, real64(run.Trajectory.Time), run.Trajectory.Stiff},
		Outcome: outcomeOf(m, outcome), Notes: list(notes), Warnings: list(m.Warnings),
	}
	for _, r := range found.Region {
		document.Search.Smallest.values = append(document.Search.Smallest.values, r.Min)
		document.Search.Largest.values = append(document.Search.Largest.values, r.Max)
	}
	document.Outcome.Description = sentence
	return writeJSON(o, document)
}

func (o Output) analysisText(run *compose.Run, sentence string, notes []string) error {
	s, m := run.Scene, run.Scene.Model
	t := &text{Output: o}
	t.line(s.Title())
	if len(m.Parameters) > 0 {
		t.paragraph("  ", describe.Assignments(m.Parameters, s.Values.Parameters, 9))
	}
	t.paragraph("  ", "from "+describe.Assignments(m.States, s.Values.Start, 9)+" for a time of "+number.Short(s.Values.Time, 9))
	series := compose.Featured(s, run.Series(compose.Overlay{}), 4)
	plot := canvas.New(min(o.Width, 110), 5*len(series)+1, o.Theme)
	plot.TimeSeries(series)
	t.WriteString("\n" + plot.String() + "\n\n")
	t.paragraph("", sentence)
	t.line()
	rows, planar := [][]string{header([]string{"equilibrium", "kind"}, m.States, "eigenvalues")}, [][]string{{"equilibrium", "trace", "determinant", "discriminant"}}
	for _, e := range run.Equilibria.Points {
		place := describe.Place(m, e.State)
		rows = append(rows, numbers([]string{place, describe.Kind(e)}, e.State, describe.Eigenvalues(e.Eigenvalues, 6)))
		if p, ok := describe.PlanarOf(e); ok {
			planar = append(planar, numbers([]string{place}, []float64{p.Trace, p.Determinant, p.Discriminant}))
		}
		if note := describe.KindNote(e); note != "" && !slices.Contains(notes, place+": "+note) {
			notes = append(notes, place+": "+note)
		}
	}
	for _, table := range [][][]string{rows, planar} {
		if len(table) > 1 {
			t.table(table)
			t.line()
		}
	}
	t.notes(notes)
	if region := describe.Region(m, run.Equilibria); region != "" {
		t.paragraph("", region)
	}
	return t.flush()
}
