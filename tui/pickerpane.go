package tui

import (
	"cmp"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

func (p *picker) draw(c canvas.Canvas) {
	const narrowestList, widestList = 25, 36
	c.Clear()
	header, rest := c.Top(1)
	body, hints := rest.Top(rest.Height - 1)
	x := header.Text(1, 0, "nullcline", canvas.Bold(chart.Accent))
	header.Text(x+2, 0, "Choose a model", canvas.Bold(chart.Plain))
	p.drawHints(hints)

	left, right := body.Left(min(max(c.Width/4, narrowestList), widestList))
	filter, area := left.Box("Models", computing(p.loaded)).Top(2)
	p.filter.drawAfter(padded(filter), "/")
	matches := p.matches()
	scrollList{count: len(matches), selected: p.row}.draw(left, area, func(i int, row canvas.Canvas) {
		drawChoice(row, matches[i].name, i == p.row)
		p.mouse.onClick(row, func() { p.choose(i) })
	})
	switch {
	case len(matches) > 0:
		p.drawEntry(right, matches[p.row].pickerEntry)
	case p.loaded:
		drawMessage(right.Box("", ""), "No model matches. Esc clears the filter.")
	}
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
	drawHint(c, x, "type", "to filter")
}

func drawChoice(row canvas.Canvas, text string, chosen bool) {
	style := canvas.As(chart.Plain)
	if chosen {
		style = canvas.Bold(chart.Accent)
	}
	drawPointer(row, chosen)
	row.Text(2, 0, text, style)
}

func (p *picker) drawEntry(c canvas.Canvas, e pickerEntry) {
	all := e.presets()
	about, choices := c.Top(c.Height - min(len(all), c.Height/3) - 2)
	inside := padded(about.Box(e.name, ""))
	if e.err != nil {
		section(inside, 0, "This file cannot be opened", chart.Unstable, strings.Split(e.err.Error(), "\n")...)
	} else {
		writeModel(inside, 0, e.scene.Model)
	}
	p.drawPresets(choices, all)
}

func (p *picker) drawPresets(c canvas.Canvas, all []dynamics.Preset) {
	const unnamed = "default"
	nameWidth := len(unnamed)
	for _, preset := range all {
		nameWidth = max(nameWidth, len(preset.Name))
	}
	scrollList{count: len(all), selected: p.preset}.draw(c, c.Box("Presets", ""), func(i int, row canvas.Canvas) {
		drawChoice(row, cmp.Or(all[i].Name, unnamed), i == p.preset)
		row.Text(nameWidth+4, 0, all[i].Note, canvas.As(chart.Faint))
		p.mouse.onClick(row, func() {
			p.preset = i
			p.openChosen()
		})
	})
}
