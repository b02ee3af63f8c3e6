package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// The significant digits of the readable reports. JSON has them all.
const (
	parameterDigits = 9 // values as typed, and bifurcations, which can then be typed back in
	periodDigits    = 8 // what shooting resolves
	cellDigits      = 7 // one more than the papers print
	briefDigits     = 6 // where several numbers share a cell
	exponentDigits  = 3 // a Lyapunov exponent is an average over a finite run
)

const (
	// widestPlot is in columns. At a fixed height, a wider plot only looks flatter.
	widestPlot = 110
	// indent sets tables and details off from their headings. It is also the gap between columns.
	indent = "  "
)

// text builds a readable report.
type text struct {
	Output
	strings.Builder
}

func (t *text) line(parts ...string) { t.WriteString(t.Theme.Text(strings.Join(parts, "")) + "\n") }

func (t *text) paragraph(margin, words string) {
	for _, line := range canvas.New(t.Width-len(margin), 1, t.Theme).Wrap(words) {
		t.line(margin, line)
	}
}

func (t *text) notes(notes []string) {
	for _, note := range notes {
		t.paragraph("", "Note: "+note+".")
	}
}

func (t *text) table(rows [][]string) {
	w := tabwriter.NewWriter(&t.Builder, 0, 0, len(indent), ' ', 0)
	for _, row := range rows {
		cells := t.Theme.Text(strings.Join(row, "\t"))
		fmt.Fprintln(w, indent+strings.TrimRight(cells, "\t"))
	}
	_ = w.Flush() // a Builder cannot fail
}

func (t *text) plot(rows int, charts ...chart.Chart) {
	width := min(t.Width, widestPlot)
	legendRows := canvas.New(width, 1, t.Theme).RowsBeneath(charts[0])
	c := canvas.New(width, rows+legendRows, t.Theme)
	c.PlotWithLegend(legendRows, charts...)
	t.WriteString(strings.TrimRight(c.String(), "\n") + "\n\n")
}

func (t *text) sweepTitle(s scene.Scene, sweeps ...dynamics.Sweep) {
	title := s.Title()
	for _, sweep := range sweeps {
		title += fmt.Sprintf(", %s from %s to %s", s.Model.Parameters[sweep.Parameter].Name,
			number.Short(sweep.Min, parameterDigits), number.Short(sweep.Max, parameterDigits))
	}
	t.line(title, "\n")
}

func (t *text) flush() error {
	_, err := io.WriteString(t.Writer, t.String())
	return err
}

// headerRow has a column for each variable, between those before and after.
func headerRow(before []string, variables []dynamics.Variable, after ...string) []string {
	return slices.Concat(before, namesOf(variables), after)
}

// numberRow has a cell for each value, between those before and after.
func numberRow(before []string, values []float64, after ...string) []string {
	cells := mapped(values, func(v float64) string { return number.Short(v, cellDigits) })
	return slices.Concat(before, cells, after)
}
