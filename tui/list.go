package tui

import (
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// scrollList is a list of rows that scrolls to keep the selected one near its middle.
type scrollList struct {
	count, selected int
	// spacing is the number of rows that each item takes; 0 means 1.
	spacing int
	// lookahead, if set, keeps the list at its top until fewer rows than that would show below the selected one.
	lookahead int
}

// draw fills area, which lies inside box, and marks box's right edge where the list goes on.
func (l scrollList) draw(box, area canvas.Canvas, drawItem func(i int, c canvas.Canvas)) {
	spacing := max(l.spacing, 1)
	room := area.Height / spacing
	above := room / 2
	if l.lookahead > 0 {
		above = max(above, room-1-l.lookahead)
	}
	first := max(0, min(l.selected-above, l.count-room))
	for i := first; i < min(l.count, first+room); i++ {
		drawItem(i, area.Part(0, (i-first)*spacing, area.Width, spacing))
	}
	drawScrollMarks(box, area, first > 0, first+room < l.count)
}

func drawScrollMarks(box, area canvas.Canvas, above, below bool) {
	top := area.Bounds().Min.Y - box.Bounds().Min.Y
	if above && area.Height > 0 {
		box.Set(box.Width-1, top, '▲', canvas.As(chart.Faint))
	}
	if below && area.Height > 0 {
		box.Set(box.Width-1, top+area.Height-1, '▼', canvas.As(chart.Faint))
	}
}

// drawPointer marks the row of a list's selected item.
func drawPointer(row canvas.Canvas, selected bool) {
	if selected {
		row.Set(0, 0, '▸', canvas.Bold(chart.Accent))
	}
}
