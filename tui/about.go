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

// openAbout shows the model, its values and every warning. fileFault is that of the latest edit, if any.
func openAbout(e *explorer, fileFault error) {
	s := e.scene
	var warnings, values []string
	var searched, presetNote string
	if fileFault != nil {
		warnings = strings.Split(fileFault.Error(), "\n")
	}
	if t, known := e.tracks.along(s.Vary); known {
		warnings = append(warnings, t.caveats()...)
	}
	if p, err := s.Model.Preset(s.Preset); err == nil {
		presetNote = p.Note
	}
	if e.run.fresh() {
		searched = describe.Region(s.Model, e.run.latest().Equilibria)
	}
	for i := range sliderCount(s) {
		sl := sliderOf(s, i)
		values = append(values, fmt.Sprintf("%-26s %s", sl.Name+" = "+number.Exact(sl.value), sl.Meaning))
	}
	e.dialog = &page{session: e.session, title: s.Title(), write: func(c canvas.Canvas) int {
		y := section(c, 0, "Warnings", chart.Warning, slices.Concat(warnings, s.Model.Warnings)...)
		y = writeModel(c, y, s.Model)
		y = section(c, y, "Preset", chart.Plain, presetNote)
		y = section(c, y, "Values", chart.Plain, values...)
		y = section(c, y, "Equilibria", chart.Plain, searched)
		return section(c, y, "To reopen", chart.Plain, s.Command(e.Command, e.Visit != nil)) - 1
	}}
}

func writeModel(c canvas.Canvas, y int, m *dynamics.Model) int {
	y = section(c, y, m.Title, chart.SeriesRole(0), m.Equations...)
	y = section(c, y, "", chart.Plain, m.About...)
	return section(c, y, "", chart.Faint, m.Source)
}
