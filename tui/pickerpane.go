package tui

import (
	"cmp"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

func (p *picker) draw(c canvas.Canvas) {
	c.Clear()
	header, rest := c.Top(1)
	body, hints := rest.Top(rest.Height - 1)
	x := header.Text(1, 0, "nullcline", canvas.Bold(chart.Accent))
	header.Text(x+2, 0, "Choose a model", canvas.Bold(chart.Plain))

	style, width := p.listLayout(body)
	left, right := body.Left(width)
	p.drawList(left, style)
	p.hiddenRows = 0
	switch entry, _ := p.chosen(); {
	case entry.err != nil:
		p.drawText(right, padded(right.Box(entry.name, "")), entry)
	case entry.name != "":
		p.drawEntry(right, entry)
	case p.loaded:
		drawMessage(right.Box("", ""), "No model matches. Esc clears the filter.")
	}
	p.drawHints(hints)
}

func (p *picker) drawHints(c canvas.Canvas) {
	if p.notice.text != "" {
		c.Text(1, 0, p.notice.text, canvas.As(p.notice.role))
		return
	}
	modelKeys, presetKeys := "↑↓", "←→"
	if p.theme.ASCII { // where arrows are otherwise shown as letters, which here would filter
		modelKeys, presetKeys = "Up Down", "Tab"
	}
	x := drawHint(c, 1, modelKeys, "model")
	x = drawHint(c, x, presetKeys, "preset")
	x = drawHint(c, x, "Enter", "open")
	x = drawHint(c, x, "Esc", "back")
	ifRoom := func(keys, does string) {
		if x+c.Measure(keys+" "+does) <= c.Width {
			x = drawHint(c, x, keys, does)
		}
	}
	ifRoom("type", "to filter")
	if p.hiddenRows > 0 {
		ifRoom("PgDn", "more")
	}
}

// Sizes of the panes beside the list, in cells.
const (
	// boxRows is what a box's frame takes.
	boxRows = 2
	// presetStripRows holds the presets' names in a row, and the chosen one's note.
	presetStripRows = 2
	// presetListWidth fits a preset's name and most notes.
	presetListWidth = 66
	// smallestPreviewRows leaves six rows for a curve, the fewest in which a wave and a spiral keep their shape.
	smallestPreviewRows = 10
)

// drawEntry gives the text and the presets the rows that they need, and the plots all the rest.
func (p *picker) drawEntry(c canvas.Canvas, e pickerEntry) {
	all := e.presets()
	mostRows := min(c.Height-min(smallestPreviewRows, c.Height/2), c.Height*3/5)
	if c.Width < 2*presetListWidth {
		top, plots := c.Top(min(textRows(c, e)+presetStripRows+boxRows, mostRows))
		inside := padded(top.Box(e.name, ""))
		text, strip := inside.Top(inside.Height - presetStripRows)
		p.drawText(top, text, e)
		p.drawPresetStrip(strip, all)
		p.preview.draw(plots)
		return
	}
	column, _ := c.Left(c.Width - presetListWidth)
	top, plots := c.Top(min(max(textRows(column, e), len(all))+boxRows, mostRows))
	about, choices := top.Left(column.Width)
	p.drawText(about, padded(about.Box(e.name, "")), e)
	p.drawPresetList(choices, all)
	p.preview.draw(plots)
}

// textRows is the height of an entry's text in a box as wide as c.
func textRows(c canvas.Canvas, e pickerEntry) int {
	return e.write(padded(c.Part(1, 0, c.Width-2, 0)))
}

// write draws an entry's description, or its fault, and returns the rows used.
func (e pickerEntry) write(c canvas.Canvas) int {
	y := 0
	add := func(style canvas.Style, paragraphs ...string) {
		for _, text := range withoutBlanks(paragraphs) {
			y = c.Paragraph(y, text, style)
		}
	}
	if e.err != nil {
		add(canvas.Bold(chart.Plain), "This file cannot be opened")
		add(canvas.As(chart.Unstable), strings.Split(e.err.Error(), "\n")...)
		return y
	}
	m := e.scene.Model
	add(canvas.Bold(chart.Plain), m.Title)
	for _, equation := range m.Equations {
		add(canvas.As(chart.SeriesRole(0)), breakFormula(equation, c.Width)...)
	}
	add(canvas.As(chart.Plain), m.About...)
	add(canvas.As(chart.Faint), m.Source)
	return y
}

// drawText writes an entry into area, which lies inside box and scrolls if it is too short.
func (p *picker) drawText(box, area canvas.Canvas, e pickerEntry) {
	p.hiddenRows = max(0, e.write(area.Part(0, 0, area.Width, 0))-area.Height)
	p.textTop = max(0, min(p.textTop, p.hiddenRows))
	e.write(area.Scrolled(p.textTop))
	drawScrollMarks(box, area, p.textTop > 0, p.textTop < p.hiddenRows)
}

func presetName(p dynamics.Preset) string { return cmp.Or(p.Name, "default") }

func (p *picker) openOnClick(c canvas.Canvas, preset int) {
	p.mouse.onClick(c, func() {
		p.preset = preset
		p.openChosen()
	})
}

func (p *picker) drawPresetList(c canvas.Canvas, all []dynamics.Preset) {
	nameWidth := 0
	for _, preset := range all {
		nameWidth = max(nameWidth, c.Measure(presetName(preset)))
	}
	scrollList{count: len(all), selected: p.preset}.draw(c, c.Box("Presets", ""), func(i int, row canvas.Canvas) {
		drawChoice(row, presetName(all[i]), i == p.preset)
		row.Text(nameWidth+4, 0, all[i].Note, canvas.As(chart.Faint))
		p.openOnClick(row, i)
	})
}

// drawPresetStrip writes the names in a row that slides to keep the chosen one in sight, and its note beneath.
func (p *picker) drawPresetStrip(c canvas.Canvas, all []dynamics.Preset) {
	const more = "…"
	c.Text(0, 1, all[p.preset].Note, canvas.As(chart.Faint))
	x := c.Text(0, 0, "Presets", canvas.Bold(chart.Plain)) + 1
	widthOf := func(i int) int { return c.Measure("▸" + presetName(all[i]) + " ") }
	room := c.Width - x - 2*c.Measure(more)
	first := p.preset
	for used := widthOf(first); first > 0 && used+widthOf(first-1) <= room; first-- {
		used += widthOf(first - 1)
	}
	if first > 0 {
		x = c.Text(x, 0, more, canvas.As(chart.Faint))
	}
	for i := first; i < len(all); i++ {
		if i > p.preset && x+widthOf(i)+c.Measure(more) > c.Width {
			c.Text(x, 0, more, canvas.As(chart.Faint))
			return
		}
		name := c.Part(x, 0, widthOf(i), 1)
		drawPointer(name, i == p.preset)
		name.Text(1, 0, presetName(all[i]), choiceStyle(i == p.preset))
		p.openOnClick(name, i)
		x += name.Width
	}
}
