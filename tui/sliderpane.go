package tui

import (
	"image"
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// narrowScreen is the width below which panes give up their comforts.
const narrowScreen = 76

// paneWidth gives the sliders a fifth of the columns beyond 80, up to what a track can use.
func (all *sliders) paneWidth() int {
	const narrow, at80, widest = 23, 27, 48
	if all.width < narrowScreen {
		return narrow
	}
	return min(at80+(all.width-80)/5, widest)
}

// meaningRows hold what the selected slider means: two, unless every meaning fits one.
func (all *sliders) meaningRows() int {
	const margins = 3
	for i := range sliderCount(all.scene) {
		if len(sliderOf(all.scene, i).Meaning) > all.paneWidth()-margins {
			return 2
		}
	}
	return 1
}

// paneHeight is the rows that show every slider: those, their heading, the meaning and the frame.
func (all *sliders) paneHeight() int { return sliderCount(all.scene) + 1 + all.meaningRows() + 2 }

func (all *sliders) draw(c canvas.Canvas) {
	inside := c.Box("Parameters", "")
	// The meaning keeps its own place, so that the rows do not jump.
	area, meaning := inside.Top(inside.Height - min(all.meaningRows(), inside.Height/5))
	_, meaning = meaning.Left(1)
	meaning.Paragraph(0, sliderOf(all.scene, all.slider).Meaning, canvas.As(chart.Faint))

	heading := len(all.scene.Model.Parameters)
	rows := scrollList{count: sliderCount(all.scene) + 1, selected: all.slider}
	if all.slider >= heading {
		rows.selected++
	}
	if 2*rows.count <= area.Height {
		rows.spacing = 2
	}
	nameWidth := min(all.longestName(c), area.Width*2/5)
	rows.draw(c, area, func(i int, item canvas.Canvas) {
		switch row := rowOf(item, 0); {
		case i < heading:
			all.drawSlider(row, i, nameWidth)
		case i == heading:
			row.Text(0, 0, "Start", canvas.Bold(chart.Plain))
		default:
			all.drawSlider(row, i-1, nameWidth)
		}
	})
}

func (all *sliders) longestName(c canvas.Canvas) int {
	width := 0
	for i := range sliderCount(all.scene) {
		width = max(width, c.Measure(sliderOf(all.scene, i).Name))
	}
	return width
}

func (all *sliders) drawSlider(row canvas.Canvas, i, nameWidth int) {
	const narrowestValue, widestValue = 6, 12
	s := sliderOf(all.scene, i)
	valueWidth := min(max(row.Width/5, narrowestValue), widestValue)
	style := canvas.As(chart.Plain)
	if i == all.slider {
		style = canvas.Bold(chart.Accent)
	}
	drawPointer(row, i == all.slider)
	row.Part(1, 0, nameWidth, 1).Text(0, 0, s.Name, style)
	row.Text(row.Width-valueWidth, 0, number.Fit(s.value, valueWidth), style)
	r := rail{row.Part(nameWidth+2, 0, row.Width-nameWidth-valueWidth-3, 1), s}
	r.fill('─')
	if t, known := all.tracks.along(i); known && !s.Integer {
		if all.run.fresh() {
			r.drawStability(t, all.run.selectedState())
		}
		r.drawPoints(t)
	}
	r.Set(r.cell(s.value), 0, '●', canvas.Bold(style.Role))

	choose := func() { all.choose(i) }
	drag := func(at image.Point) { all.set(i, r.valueUnder(at)) }
	grip := r.Bounds().Inset(-1).Intersect(row.Bounds())
	all.mouse.targets = append(all.mouse.targets, target{area: grip, click: choose, drag: drag})
	all.mouse.onClick(row, choose)
}

// rail is the line that a slider's knob moves along.
type rail struct {
	canvas.Canvas
	slider slider
}

func (r rail) cell(value float64) int {
	return int(math.Round(r.slider.share(value) * float64(r.Width-1)))
}

func (r rail) valueUnder(at image.Point) float64 {
	share := float64(at.X-r.Bounds().Min.X) / float64(max(1, r.Width-1))
	return r.slider.rounded(r.slider.at(min(max(share, 0), 1)))
}

func (r rail) fill(glyph rune) {
	for x := range r.Width {
		r.Set(x, 0, glyph, canvas.As(chart.Frame))
	}
}

// drawStability shows where an equilibrium is stable, unstable, negative or absent.
func (r rail) drawStability(t track, equilibrium []float64) {
	const inset = 0.01 // of a cell; at the very ends of a range a branch is often degenerate
	_, stretch := compose.Stretch(t.diagram, r.slider.value, equilibrium)
	if stretch == nil {
		return
	}
	r.fill('·')
	last := float64(r.Width - 1)
	for x := range r.Width {
		value := r.slider.at(min(max(float64(x), inset), last-inset) / last)
		for k := 1; k < len(stretch); k++ {
			a, b := stretch[k-1], stretch[k]
			switch {
			case (a.Value-value)*(b.Value-value) > 0:
			case a.Negative || b.Negative:
				r.Set(x, 0, '~', canvas.As(chart.Faint))
			default:
				r.setStability(x, compose.SegmentStability(a.Stability, b.Stability))
			}
		}
	}
}

func (r rail) setStability(x int, stability dynamics.Stability) {
	switch stability {
	case dynamics.Stable:
		r.Set(x, 0, '━', canvas.As(chart.Stable))
	case dynamics.Unstable:
		r.Set(x, 0, '╌', canvas.As(chart.Unstable))
	default:
		r.Set(x, 0, '─', canvas.As(chart.Faint))
	}
}

// pointStyle is that of a bifurcation's letter.
func pointStyle(p dynamics.Bifurcation) canvas.Style {
	if p.Negative {
		return canvas.As(chart.Faint)
	}
	return canvas.Bold(chart.Warning)
}
