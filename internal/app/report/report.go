// Package report writes results for the command line: as tables and plots, or as JSON.
// The JSON field names are a contract; add to them, never rename them.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/terminal/theme"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Output is where a report goes, and in what form.
type Output struct {
	Writer io.Writer
	JSON   bool
	Theme  *theme.Theme
	Width  int
}

func writeJSON[T any](o Output, document T) error {
	encoder := json.NewEncoder(o.Writer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// text builds a readable report.
type text struct {
	Output
	strings.Builder
}

func (t *text) line(parts ...string) { t.WriteString(t.Theme.Text(strings.Join(parts, "")) + "\n") }

func (t *text) paragraph(indent, words string) {
	for _, line := range canvas.New(t.Width-len(indent), 1, t.Theme).Wrap(words) {
		t.line(indent, line)
	}
}

func (t *text) notes(notes []string) {
	for _, note := range notes {
		t.paragraph("", "Note: "+note+".")
	}
}

func (t *text) table(rows [][]string) {
	w := tabwriter.NewWriter(&t.Builder, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, "  "+strings.TrimRight(t.Theme.Text(strings.Join(row, "\t")), "\t"))
	}
	_ = w.Flush() // a Builder cannot fail
}

func (t *text) plot(rows int, charts ...chart.Chart) {
	c := canvas.New(min(t.Width, 110), rows+2, t.Theme)
	c.PlotWithLegend(2, charts...)
	t.WriteString(strings.TrimRight(c.String(), "\n") + "\n\n")
}

func (t *text) flush() error {
	_, err := io.WriteString(t.Writer, t.String())
	return err
}

func header(before []string, variables []dynamics.Variable, after ...string) []string {
	for _, v := range variables {
		before = append(before, v.Name)
	}
	return append(before, after...)
}

func numbers(before []string, values []float64, after ...string) []string {
	for _, v := range values {
		before = append(before, number.Short(v, 7))
	}
	return append(before, after...)
}

// real64 is a number that JSON writes as null where it is not finite.
type real64 float64

func (v real64) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return []byte("null"), nil
	}
	return number.AppendExact(nil, float64(v)), nil
}

func optional(v float64, present bool) *real64 {
	if !present {
		return nil
	}
	return (*real64)(&v)
}

// named is a JSON object of values by variable name, in the model's order.
type named struct {
	variables []dynamics.Variable
	values    []float64
}

func (n named) IsZero() bool { return n.values == nil && len(n.variables) > 0 }

func (n named) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, v := range n.variables {
		if i > 0 {
			out = append(out, ',')
		}
		value, _ := real64(n.values[i]).MarshalJSON()
		out = append(fmt.Appendf(out, `"%s":`, v.Name), value...) // a name is letters and digits
	}
	return append(out, '}'), nil
}

type complexJSON struct {
	Re real64 `json:"re"`
	Im real64 `json:"im"`
	// Trivial marks the multiplier 1 that every cycle of a flow has.
	Trivial bool `json:"trivial,omitempty"`
}

func complexList(values []complex128) []complexJSON {
	return mapped(values, func(v complex128) complexJSON { return complexJSON{Re: real64(real(v)), Im: real64(imag(v))} })
}

// mapped never returns nil, so that JSON has [] for an empty list.
func mapped[From, To any](list []From, convert func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

func list[T any](items []T) []T { return append([]T{}, items...) }

type pointJSON struct {
	Kind                dynamics.PointKind   `json:"kind"`
	Value               real64               `json:"value"`
	State               named                `json:"state"`
	Period              *real64              `json:"period,omitempty"`
	Frequency           *real64              `json:"frequency,omitempty"`
	LyapunovCoefficient *real64              `json:"lyapunov_coefficient,omitempty"`
	Criticality         dynamics.Criticality `json:"criticality,omitempty"`
	Bracket             [2]real64            `json:"bracket"`
	Converged           bool                 `json:"converged"`
}

func pointList(m *dynamics.Model, points []dynamics.Bifurcation) []pointJSON {
	return mapped(points, func(p dynamics.Bifurcation) pointJSON {
		return pointJSON{
			p.Kind, real64(p.Value), named{m.States, p.State}, optional(p.Period, p.Period > 0), optional(p.Frequency, p.Frequency != 0),
			optional(p.LyapunovCoefficient, p.Frequency != 0 && p.Criticality != ""), p.Criticality,
			[2]real64{real64(p.Bracket.Min), real64(p.Bracket.Max)}, p.Converged,
		}
	})
}

func (t *text) points(m *dynamics.Model, parameter int, points []dynamics.Bifurcation) {
	if len(points) == 0 {
		t.line("No bifurcation in this range.")
		return
	}
	rows := [][]string{header([]string{"bifurcation", m.Parameters[parameter].Name}, m.States)}
	for _, p := range points {
		row := numbers([]string{describe.PointName(p, m.Discrete), number.Short(p.Value, 9)}, p.State)
		if p.Frequency != 0 {
			if row = append(row, "frequency "+number.Short(p.Frequency, 6)); p.Criticality != "" {
				row[len(row)-1] += ", l1 " + number.Short(p.LyapunovCoefficient, 6)
			}
		}
		rows = append(rows, row)
	}
	t.table(rows)
}
