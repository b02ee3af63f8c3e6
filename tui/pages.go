package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func (m *model) openHelp() {
	bindings := m.bindings()
	m.dialog = &page{title: "Keys of this view", write: func(c canvas.Canvas) int {
		const columnWidth = 38
		columns := min(max(c.Width/columnWidth, 1), 2)
		rows := (len(bindings) + columns - 1) / columns
		for i, b := range bindings {
			x := i / rows * min(c.Width/columns, columnWidth+10)
			end := c.Text(x, i%rows, b.Help().Key, canvas.Bold(chart.Accent))
			c.Text(max(x+7, end+1), i%rows, b.Help().Desc, canvas.As(chart.Plain))
		}
		y := rows + 1
		for _, text := range []string{
			"Slider: ━━ the selected equilibrium is stable, ╌╌ unstable, ·· absent.",
			"Points: H Hopf, F fold, T transcritical, P pitchfork, B border,",
			"D period doubling (flip), N Neimark-Sacker, C fold of cycles.",
			"Plots: ● stable, ○ unstable, × saddle, ◆ undecided, + start, ▒ too fast",
			"to draw. An arrow at the edge points to an equilibrium beyond it.",
			"The mouse drags sliders and sets the start or the cursor in a plot.",
		} {
			y = c.Paragraph(y, text, canvas.As(chart.Faint))
		}
		return y
	}}
}

// section writes a heading and its paragraphs, if it has any, and returns the next free row.
func section(c canvas.Canvas, y int, heading string, role chart.Role, paragraphs ...string) int {
	if paragraphs = slices.DeleteFunc(slices.Clone(paragraphs), func(text string) bool { return text == "" }); len(paragraphs) == 0 {
		return y
	}
	if heading != "" {
		y = c.Paragraph(y, heading, canvas.Bold(chart.Plain))
	}
	for _, text := range paragraphs {
		y = c.Paragraph(y, text, canvas.As(role))
	}
	return y + 1
}

func (m *model) openAbout() {
	s := m.scene
	var caveats, variables []string
	var region, note string
	if p, err := s.Model.Preset(s.Preset); err == nil {
		note = p.Note
	}
	if m.watcher.broken != nil && m.watcher.path == s.Path {
		caveats = strings.Split(m.watcher.broken.Error(), "\n")
	}
	if m.fresh() {
		region = describe.Region(s.Model, m.run().Equilibria)
	}
	if s.Vary >= 0 {
		if t, known := m.track(s.Vary); known {
			if caveats = append(caveats, t.diagram.Caveats...); t.cycles != nil {
				caveats = append(caveats, t.cycles.Caveats...)
			}
		}
	}
	for i := range sliderCount(s) {
		sl := sliderOf(s, i)
		variables = append(variables, fmt.Sprintf("%-26s %s", sl.Name+" = "+number.Exact(sl.value), sl.Meaning))
	}
	m.dialog = &page{title: s.Title(), write: func(c canvas.Canvas) int {
		y := section(c, 0, "Warnings", chart.Warning, slices.Concat(caveats, s.Model.Warnings)...)
		y = writeModel(c, y, s.Model)
		y = section(c, y, "Preset", chart.Plain, note)
		y = section(c, y, "Values", chart.Plain, variables...)
		y = section(c, y, "Equilibria", chart.Plain, region)
		return section(c, y, "To reopen", chart.Plain, s.Command(m.Command, m.Visit != nil)) - 1
	}}
}

func writeModel(c canvas.Canvas, y int, m *dynamics.Model) int {
	y = section(c, y, m.Title, chart.SeriesRole(0), m.Equations...)
	y = section(c, y, "", chart.Plain, m.About...)
	return section(c, y, "", chart.Faint, m.Source)
}
