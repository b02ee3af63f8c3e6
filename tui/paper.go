package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
)

type paperView struct {
	lane
	asked   bool
	papers  []paper.Paper
	results []paper.Result
	// tab is 0 for all the papers, or counts them from 1. row is the selected line.
	tab, row int
}

func (m *model) syncPapers() {
	v, models := &m.papers, m.Catalog
	if m.scene.View != scene.Paper || v.asked {
		return
	}
	v.asked = true
	m.start(&v.lane, func(j job) error {
		papers, err := paper.All()
		if err != nil {
			return err
		}
		return j.turns.Take(j, func(ctx context.Context) error {
			results, err := paper.Check(ctx, models, papers)
			j.post(func() { v.papers, v.results = papers, paper.WorstFirst(results) })
			return err
		})
	})
}

// shown returns the tab's claims, and what cannot be checked, which is listed after them.
func (v *paperView) shown() (results []paper.Result, uncheckable []string) {
	for i, p := range v.papers {
		for _, item := range p.Uncheckable {
			if v.tab == 0 || v.tab == i+1 {
				uncheckable = append(uncheckable, p.Name+": "+item)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(v.results), func(r paper.Result) bool { return v.tab > 0 && r.Paper != v.papers[v.tab-1].Name }), uncheckable
}

func (v *paperView) summary() string {
	if v.results == nil {
		return "Computing what the papers print…"
	}
	if v.tab == 0 {
		return "Agrees: to the last printed digit. Close: within 1 %."
	}
	return v.papers[v.tab-1].Title
}

func (m *model) paperBindings() []binding {
	v := &m.papers
	move := func(rows float64) func(float64) {
		return func(direction float64) {
			results, uncheckable := v.shown()
			v.row = max(0, min(v.row+int(direction*rows), len(results)+len(uncheckable)-1))
		}
	}
	return []binding{
		bindPair("↑↓", "choose a claim; also k j", "choose", move(1), "up", "down", "k", "j"),
		bindPair("PgDn", "a page on; PgUp goes back", "", move(10), "pgup", "pgdown"),
		bindPair("End", "what cannot be checked", "", move(1e6), "home", "end"),
		bindPair("←→", "choose a paper; also h l", "paper", func(d float64) {
			v.tab, v.row = (v.tab+len(v.papers)+1+int(d))%(len(v.papers)+1), 0
		}, "left", "right", "h", "l"),
		bind("Enter", "explore this very point", "open it", func() {
			if results, _ := v.shown(); v.row < len(results) {
				r := results[v.row]
				m.open(r.Scene)
				m.focus = r.Focus
				m.inform(fmt.Sprintf("%s, %s: printed %s, computed %s.", r.Where, r.What(), r.Printed, r.Computed))
			}
		}, "enter"),
	}
}

func (m *model) drawPapers(c canvas.Canvas) {
	v := &m.papers
	results, uncheckable := v.shown()
	top, bottom := c.Top(c.Height - 5)
	if v.results == nil {
		c.Box("Papers", computing(false))
		return
	}
	inside := top.Box(paper.Summary(results)+fmt.Sprintf(" %d cannot be checked.", len(uncheckable)), "")
	tabs, inside := inside.Top(1)
	for i := range len(v.papers) + 1 {
		name := " all "
		if i > 0 {
			name = " " + v.papers[i-1].Name + " "
		}
		var tab canvas.Canvas
		tab, tabs = tabs.Left(len(name))
		tab.Text(0, 0, name, canvas.Style{Role: chart.Faint, Reverse: i == v.tab, Bold: i == v.tab})
		m.onClick(tab, func() { v.tab, v.row = i, 0 })
	}
	header, list := inside.Top(1)
	drawClaimRow(header, canvas.As(chart.Faint), chart.Faint, "verdict", "where", "what", "printed", "computed")
	count := len(results) + len(uncheckable)
	first := scrollTo(v.row, count, list.Height)
	for i := first; i < min(count, first+list.Height); i++ {
		row, style := list.Part(0, i-first, list.Width, 1), canvas.Style{Bold: i == v.row}
		if i == v.row {
			row.Set(0, 0, '▸', canvas.Bold(chart.Accent))
		}
		m.onClick(row, func() { v.row = i })
		if i >= len(results) {
			row.Text(row.Text(1, 0, "cannot  ", canvas.As(chart.Faint)), 0, uncheckable[i-len(results)], style)
			continue
		}
		r := results[i]
		role := map[paper.Verdict]chart.Role{paper.Agrees: chart.Stable, paper.Close: chart.Warning, paper.Differs: chart.Unstable}[r.Verdict]
		where := r.Where
		if v.tab == 0 {
			where = r.Paper + " " + where
		}
		drawClaimRow(row, style, role, string(r.Verdict), where, r.What(), r.Printed, r.Computed.String())
	}
	drawScrollMarks(top, first > 0, first+list.Height < count, top.Height-2)
	if v.row >= len(results) {
		drawDetail(bottom, "Cannot be checked", uncheckable[v.row-len(results)])
		return
	}
	r := results[v.row]
	drawDetail(bottom, r.ID, fmt.Sprintf("%s, at %s. %s", describe.Capital(r.What()), r.Scene.Arguments(), r.Note))
}

func drawDetail(c canvas.Canvas, title, text string) {
	inside := c.Box(title, "")
	inside.Part(1, 0, inside.Width-2, inside.Height).Paragraph(0, text, canvas.As(chart.Plain))
}

func drawClaimRow(row canvas.Canvas, style canvas.Style, verdictRole chart.Role, verdict, where, what, printed, computed string) {
	const valueWidth = 14
	row.Text(1, 0, verdict, canvas.Style{Role: verdictRole, Bold: style.Bold})
	_, rest := row.Left(9)
	free := min(rest.Width-2*valueWidth+1, 72)
	for i, text := range []string{where, what, printed, computed} {
		var cell canvas.Canvas
		cell, rest = rest.Left([]int{free * 11 / 21, free - free*11/21, valueWidth, valueWidth}[i])
		cell.Part(0, 0, cell.Width-min(1, rest.Width), 1).Text(0, 0, text, style)
	}
}
