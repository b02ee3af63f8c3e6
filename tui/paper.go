package tui

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// paperView lists the papers' claims beside the computed values.
type paperView struct {
	*session
	worker  worker
	asked   bool
	papers  []paper.Paper
	results []paper.Result
}

const allPapers = 0

func (*paperView) name() scene.View { return scene.Paper }

func (v *paperView) ask(shown bool) {
	if !shown || v.asked {
		return
	}
	v.asked = true
	st, models := v.background, v.Catalog
	v.start(&v.worker, func(j job) error {
		papers, err := paper.All()
		if err != nil {
			return err
		}
		results, err := st.Claims(j, models, papers)
		j.post(func() { v.papers, v.results = papers, paper.WorstFirst(results) })
		return err
	})
}

func (v *paperView) busy() bool { return v.worker.busy }

func (*paperView) interrupt() bool { return false }

// listed returns the tab's claims, and what cannot be checked, which is listed after them.
func (v *paperView) listed() (results []paper.Result, uncheckable []string) {
	inTab := func(name string) bool { return v.paperTab == allPapers || name == v.papers[v.paperTab-1].Name }
	for _, p := range v.papers {
		for _, item := range p.Uncheckable {
			if inTab(p.Name) {
				uncheckable = append(uncheckable, p.Name+": "+item)
			}
		}
	}
	results = slices.DeleteFunc(slices.Clone(v.results), func(r paper.Result) bool { return !inTab(r.Paper) })
	return results, uncheckable
}

func (v *paperView) status() notice {
	switch {
	case v.results == nil:
		return notice{text: "Computing what the papers print…"}
	case v.paperTab == allPapers:
		return notice{text: "Agrees: to the last printed digit. Close: within 1 %."}
	}
	return notice{text: v.papers[v.paperTab-1].Title}
}

func (v *paperView) bindings() []binding {
	move := func(rows int) func(int) {
		return func(direction int) {
			results, uncheckable := v.listed()
			v.claim = max(0, min(v.claim+direction*rows, len(results)+len(uncheckable)-1))
		}
	}
	nextTab := func(direction int) { v.showTab(wrapped(v.paperTab+direction, len(v.papers)+1)) }
	return []binding{
		bindPair("↑↓", "choose a claim; also k j", "choose", move(1), "up", "down", "k", "j"),
		bindPair("PgDn", "a page on; PgUp goes back", "", move(pageRows), "pgup", "pgdown"),
		bindPair("End", "what cannot be checked", "", move(math.MaxInt16), "home", "end"),
		bindPair("←→", "choose a paper; also h l", "paper", nextTab, "left", "right", "h", "l"),
		bind("Enter", "explore this very point", "open it", v.openClaim, "enter"),
	}
}

func (v *paperView) showTab(tab int) {
	v.paperTab = tab
	v.claim = 0
}

func (v *paperView) openClaim() {
	results, _ := v.listed()
	if v.claim >= len(results) {
		return
	}
	r := results[v.claim]
	v.openThen(r.Scene, func() {
		v.focus = r.Focus
		v.inform(fmt.Sprintf("%s, %s: printed %s, computed %s.", r.Where, r.What(), r.Printed, r.Computed))
	})
}

func (v *paperView) draw(c canvas.Canvas) {
	const leastDetailRows, frameRows = 3, 2
	if v.results == nil {
		c.Box("Papers", computing(false))
		return
	}
	results, uncheckable := v.listed()
	title, detail := v.explain(results, uncheckable)
	detailRows := len(padded(c.Part(1, 1, c.Width-frameRows, 1)).Wrap(detail))
	top, bottom := c.Top(c.Height - min(max(detailRows, leastDetailRows)+frameRows, c.Height/2))
	padded(bottom.Box(title, "")).Paragraph(0, detail, canvas.As(chart.Plain))
	inside := top.Box(fmt.Sprintf("%s %d cannot be checked.", paper.Summary(results), len(uncheckable)), "")
	v.drawTabs(rowOf(inside, 0))
	heading := claimRow{verdict: "verdict", where: "where", what: "what", printed: "printed", computed: "computed"}
	claims := []claimRow{heading}
	for _, r := range results {
		claims = append(claims, v.rowFor(r))
	}
	widths := claimWidthsFor(inside, claims)
	heading.draw(rowOf(inside, 1), widths, canvas.As(chart.Faint), chart.Faint)
	_, area := inside.Top(2)
	rows := scrollList{count: len(results) + len(uncheckable), selected: v.claim}
	rows.draw(top, area, func(i int, row canvas.Canvas) {
		style := canvas.Style{Bold: i == v.claim}
		drawPointer(row, i == v.claim)
		v.mouse.onClick(row, func() { v.claim = i })
		if i < len(results) {
			v.rowFor(results[i]).draw(row, widths, style, verdictRole(results[i].Verdict))
			return
		}
		row.Text(1, 0, "cannot", canvas.As(chart.Faint))
		row.Text(verdictWidth, 0, uncheckable[i-len(results)], style)
	})
}

// explain says all that is known of the selected line.
func (v *paperView) explain(results []paper.Result, uncheckable []string) (title, text string) {
	if v.claim >= len(results) {
		return "Cannot be checked", uncheckable[v.claim-len(results)]
	}
	r := results[v.claim]
	return r.ID, fmt.Sprintf("%s, at %s. %s", describe.Capital(r.What()), r.Scene.Arguments(), r.Note)
}

func (v *paperView) drawTabs(c canvas.Canvas) {
	for i := range len(v.papers) + 1 {
		name := "all"
		if i != allPapers {
			name = v.papers[i-1].Name
		}
		var tab canvas.Canvas
		tab, c = c.Left(len(name) + 2)
		tab.Text(0, 0, " "+name+" ", canvas.Style{Role: chart.Faint, Reverse: i == v.paperTab, Bold: i == v.paperTab})
		v.mouse.onClick(tab, func() { v.showTab(i) })
	}
}

func verdictRole(verdict paper.Verdict) chart.Role {
	switch verdict {
	case paper.Agrees:
		return chart.Stable
	case paper.Close:
		return chart.Warning
	}
	return chart.Unstable
}

// verdictWidth includes the pointer and a gap.
const verdictWidth = 9

// claimWidths are those of a claim's other columns, gaps included.
type claimWidths struct{ where, what, printed, computed int }

// claimWidthsFor gives the values all they need. Where room is short, where and what share the rest.
func claimWidthsFor(c canvas.Canvas, rows []claimRow) claimWidths {
	const columns, widestGap = 4, 4
	var w claimWidths
	for _, r := range rows {
		w.where = max(w.where, c.Measure(r.where)+1)
		w.what = max(w.what, c.Measure(r.what)+1)
		w.printed = max(w.printed, c.Measure(r.printed)+1)
		w.computed = max(w.computed, c.Measure(r.computed)+1)
	}
	texts := c.Width - verdictWidth - w.printed - w.computed + 1 // the last column needs no gap
	if spare := texts - w.where - w.what; spare >= 0 {
		gap := min(spare/columns, widestGap)
		return claimWidths{where: w.where + gap, what: w.what + gap, printed: w.printed + gap, computed: w.computed}
	}
	w.where = min(w.where, max(texts/2+1, texts-w.what))
	w.what = texts - w.where
	return w
}

type claimRow struct{ verdict, where, what, printed, computed, note string }

func (v *paperView) rowFor(r paper.Result) claimRow {
	row := claimRow{
		verdict: string(r.Verdict), where: r.Where, what: r.What(), printed: r.Printed, computed: r.Computed.String(),
		note: r.Note,
	}
	if v.paperTab == allPapers {
		row.where = r.Paper + " " + r.Where
	}
	return row
}

func (r claimRow) draw(c canvas.Canvas, widths claimWidths, style canvas.Style, verdict chart.Role) {
	c.Text(1, 0, r.verdict, canvas.Style{Role: verdict, Bold: style.Bold})
	x := verdictWidth
	write := func(text string, width int) {
		c.Part(x, 0, width-1, 1).Text(0, 0, text, style)
		x += width
	}
	write(r.where, widths.where)
	write(r.what, widths.what)
	write(r.printed, widths.printed)
	write(r.computed, widths.computed)
	// The pane beneath has the selected claim's whole note. A wide screen has room for the start of each.
	const narrowestNote = 30
	if c.Width-x >= narrowestNote {
		c.Text(x+1, 0, r.note, canvas.As(chart.Faint))
	}
}
