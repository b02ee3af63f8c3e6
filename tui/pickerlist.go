package tui

import (
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// modelRow is a row of the picker's list: a heading, a model's name or title, or a blank.
type modelRow struct {
	text string
	kind modelRowKind
	// match indexes the matches, for a name or a title.
	match int
}

type modelRowKind int

const (
	blankRow modelRowKind = iota
	headingRow
	nameRow
	titleRow
)

// listStyle says what the list has besides the names.
type listStyle struct {
	headings, gaps, titles bool
	// wrap breaks a heading into rows.
	wrap func(string) []string
}

func (style listStyle) rows(matches []match) []modelRow {
	var rows []modelRow
	for i, m := range matches {
		startsGroup := style.headings && m.group.heading != "" && (i == 0 || m.group.rank != matches[i-1].group.rank)
		if startsGroup && style.gaps {
			rows = append(rows, modelRow{kind: blankRow})
		}
		if startsGroup {
			for _, line := range style.wrap(m.group.heading) {
				rows = append(rows, modelRow{text: line, kind: headingRow})
			}
		}
		rows = append(rows, modelRow{text: m.name, kind: nameRow, match: i})
		if style.titles && m.title() != "" {
			rows = append(rows, modelRow{text: m.title(), kind: titleRow, match: i})
		}
	}
	return rows
}

// listLayout returns the fullest style in which every model fits beside the preview, and the list's width.
// It does not depend on the filter, so that typing moves no pane.
func (p *picker) listLayout(c canvas.Canvas) (style listStyle, width int) {
	const (
		// The widths fit most built-in models' names and titles; longer names get up to 3/8 of the screen.
		namesWidth, titlesWidth = 25, 56
		frameAndPointer         = 4
		frameAndFilter          = 3
	)
	all := p.grouped()
	fits := func(style listStyle) bool { return len(style.rows(all)) <= c.Height-frameAndFilter }
	wrapper := func(width int) func(string) []string { return c.Part(0, 0, width-frameAndPointer, 1).Wrap }
	style = listStyle{headings: true, gaps: true, titles: true, wrap: wrapper(titlesWidth)}
	if fits(style) && c.Width >= 3*titlesWidth {
		return style, titlesWidth
	}
	width = namesWidth
	for _, m := range all {
		width = max(width, min(c.Measure(m.name)+frameAndPointer, c.Width*3/8))
	}
	style.titles = false
	style.wrap = wrapper(width)
	style.gaps = fits(style)
	return style, width
}

func (p *picker) drawList(c canvas.Canvas, style listStyle) {
	filter, area := c.Box("Models", computing(p.loaded)).Top(1)
	p.filter.drawAfter(padded(filter), "/")
	style.headings = !p.isFiltered()
	rows := style.rows(p.matches())
	selected := slices.IndexFunc(rows, func(r modelRow) bool { return r.kind == nameRow && r.match == p.row })
	const lookahead = 2 // the next model, even past a heading
	scrollList{
		count:     len(rows),
		selected:  selected,
		lookahead: lookahead,
	}.draw(
		c,
		area,
		func(i int, line canvas.Canvas) {
			row := rows[i]
			switch row.kind {
			case blankRow:
			case headingRow:
				line.Text(1, 0, row.text, canvas.Bold(chart.Faint))
			case nameRow:
				drawChoice(line, row.text, i == selected)
				p.mouse.onClick(line, func() { p.choose(row.match) })
			case titleRow:
				line.Text(4, 0, row.text, canvas.As(chart.Faint))
				p.mouse.onClick(line, func() { p.choose(row.match) })
			}
		},
	)
}

func drawChoice(row canvas.Canvas, text string, chosen bool) {
	drawPointer(row, chosen)
	row.Text(2, 0, text, choiceStyle(chosen))
}

func choiceStyle(chosen bool) canvas.Style {
	if chosen {
		return canvas.Bold(chart.Accent)
	}
	return canvas.As(chart.Plain)
}
