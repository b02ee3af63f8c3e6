package tui

import (
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func (m *model) sliderPaneWidth() int {
	if m.width < 76 {
		return 25
	}
	return min(29+(m.width-80)/5, 50)
}

func (m *model) drawSliders(c canvas.Canvas) {
	const heading = -1
	var rows []int
	selectedRow, nameWidth := 0, 4
	for i := range sliderCount(m.scene) {
		if i == len(m.scene.Model.Parameters) {
			rows = append(rows, heading)
		}
		if i == m.slider {
			selectedRow = len(rows)
		}
		rows, nameWidth = append(rows, i), max(nameWidth, c.Measure(sliderOf(m.scene, i).Name))
	}
	inside := c.Box("Parameters", "")
	// The meaning keeps its own place, so that the rows do not jump.
	list, meaning := inside.Top(inside.Height - min(2, inside.Height/5))
	meaning.Part(1, 0, meaning.Width-1, meaning.Height).Paragraph(0, sliderOf(m.scene, m.slider).Meaning, canvas.As(chart.Faint))
	spacing := 1
	if 2*len(rows) <= list.Height {
		spacing = 2
	}
	first := scrollTo(selectedRow, len(rows), list.Height)
	for y, i := range rows[first:min(len(rows), first+list.Height)] {
		row := list.Part(0, y*spacing, list.Width, 1)
		if i == heading {
			row.Text(0, 0, "Start", canvas.Bold(chart.Plain))
		} else {
			m.drawSlider(row, i, min(nameWidth, list.Width/3))
		}
	}
	drawScrollMarks(c, first > 0, first+list.Height < len(rows), list.Height)
}

// scrollTo returns the first of count rows to show, so that the selected one is near the middle.
func scrollTo(selected, count, room int) int { return max(0, min(selected-room/2, count-room)) }

// drawScrollMarks puts arrows on a box's right edge where a list of the given height goes on.
func drawScrollMarks(box canvas.Canvas, above, below bool, height int) {
	if above {
		box.Set(box.Width-1, 1, '▲', canvas.As(chart.Faint))
	}
	if below {
		box.Set(box.Width-1, height, '▼', canvas.As(chart.Faint))
	}
}

func (m *model) drawSlider(row canvas.Canvas, i, nameWidth int) {
	s := sliderOf(m.scene, i)
	valueWidth := min(max(6, row.Width/5), 12)
	style := canvas.As(chart.Plain)
	if i == m.slider {
		style = canvas.Bold(chart.Accent)
		row.Set(0, 0, '▸', style)
	}
	row.Part(1, 0, nameWidth, 1).Text(0, 0, s.Name, style)
	row.Text(row.Width-valueWidth, 0, number.Fit(s.value, valueWidth), style)
	rail := row.Part(nameWidth+2, 0, row.Width-nameWidth-valueWidth-3, 1)
	cell := func(value float64) int { return int(math.Round(s.share(value) * float64(rail.Width-1))) }
	for x := range rail.Width {
		rail.Set(x, 0, '─', canvas.As(chart.Frame))
	}
	if i < len(m.scene.Model.Parameters) && !s.Integer {
		if t, known := m.track(i); known {
			m.drawStability(rail, s, t)
			drawPoints(rail, t.points(), cell, cell(s.value), s.value)
		}
	}
	rail.Set(cell(s.value), 0, '●', canvas.Style{Role: style.Role, Bold: true})
	m.mouse.sliders = append(m.mouse.sliders, sliderArea{i, row.Bounds(), rail.Bounds()})
}

// drawStability shows where the selected equilibrium is stable, unstable or absent.
func (m *model) drawStability(rail canvas.Canvas, s slider, t track) {
	if !m.fresh() {
		return
	}
	_, stretch := compose.Stretch(t.diagram, s.value, m.selectedState())
	for x := 0; x < rail.Width && stretch != nil; x++ {
		value := s.at(min(max(float64(x), 0.01), float64(rail.Width)-1.01) / float64(rail.Width-1))
		rail.Set(x, 0, '·', canvas.As(chart.Frame))
		for k := 1; k < len(stretch); k++ {
			if a, b := stretch[k-1], stretch[k]; (a.Value-value)*(b.Value-value) > 0 {
				continue
			} else if stability := compose.SegmentStability(a.Stability, b.Stability); stability == dynamics.Stable {
				rail.Set(x, 0, '━', canvas.As(chart.Stable))
			} else if stability == dynamics.Unstable {
				rail.Set(x, 0, '╌', canvas.As(chart.Unstable))
			} else {
				rail.Set(x, 0, '─', canvas.As(chart.Faint))
			}
		}
	}
}

// drawPoints letters the bifurcations. One whose cell is taken moves a cell away from the knob.
func drawPoints(rail canvas.Canvas, points []dynamics.Bifurcation, cell func(float64) int, knob int, value float64) {
	taken := map[int]bool{knob: true}
	for _, p := range points {
		x, away := cell(p.Value), int(math.Copysign(1, p.Value-value))
		if taken[x] && math.Abs(p.Value-value) > 1e-9*math.Abs(value) && (p.Period == 0 || x == knob) {
			x += away
		}
		if !taken[x] {
			taken[x] = true
			rail.Set(x, 0, rune(describe.Letter(p.Kind)[0]), canvas.Bold(chart.Warning))
		}
	}
}
