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

// paperView lists the claims of the model's file, or of the built-in papers, beside the computed values.
type paperView struct {
	*session
	// papers are the built-in ones.
	papers       []paper.Paper
	builtIn, own checkedClaims
	// ownOf is the scene whose model own belongs to.
	ownOf scene.Scene
}

// checkedClaims are nil until they have been computed.
type checkedClaims struct {
	worker  worker
	asked   bool
	results []paper.Result
}

// firstTab has the claims of the model's file if it states any, and else those of all the papers.
const firstTab = 0

func (*paperView) name() scene.View { return scene.Paper }

func (v *paperView) hasOwn() bool { return paper.HasOwn(v.scene.Written()) }

func (v *paperView) showsOwn() bool { return v.paperTab == firstTab && v.hasOwn() }

func (v *paperView) showsAll() bool { return v.paperTab == firstTab && !v.hasOwn() }

func (v *paperView) ask(shown bool) {
	s := v.scene
	otherModel := s.Written() != v.ownOf.Written() || s.Target != v.ownOf.Target || s.Path != v.ownOf.Path
	if otherModel || v.own.worker.busy && !shown {
		v.own.worker.stop()
		v.own.asked = false
		v.own.results = nil
	}
	if otherModel && v.ownOf.Model != nil && v.hasOwn() && v.paperTab != firstTab {
		v.showTab(firstTab)
	}
	v.ownOf = s
	if !shown {
		return
	}
	if v.papers == nil {
		papers, err := paper.All()
		if err != nil {
			v.fail(err)
		}
		v.papers = papers
	}
	if v.showsOwn() {
		v.askOwn()
	} else {
		v.askBuiltIn()
	}
}

func (v *paperView) askOwn() {
	if v.own.asked {
		return
	}
	v.own.asked = true
	st, s := v.background, v.scene
	v.start(&v.own.worker, func(j job) error {
		results, err := st.Claims(j, nil, []paper.Paper{paper.Own(s)})
		j.post(func() { v.own.results = paper.WorstFirst(results) })
		return err
	})
}

func (v *paperView) askBuiltIn() {
	if v.builtIn.asked {
		return
	}
	v.builtIn.asked = true
	st, models, papers := v.background, v.Catalog, v.papers
	v.start(&v.builtIn.worker, func(j job) error {
		results, err := st.Claims(j, models, papers)
		j.post(func() { v.builtIn.results = paper.WorstFirst(results) })
		return err
	})
}

func (v *paperView) busy() bool { return v.builtIn.worker.busy || v.own.worker.busy }

func (*paperView) interrupt() bool { return false }

// listed returns the tab's claims, and what cannot be checked, which is listed after them.
func (v *paperView) listed() (results []paper.Result, uncheckable []string) {
	if v.showsOwn() {
		return v.own.results, nil
	}
	if v.builtIn.results == nil {
		return nil, nil
	}
	inTab := func(name string) bool { return v.paperTab == firstTab || name == v.papers[v.paperTab-1].Name }
	for _, p := range v.papers {
		for _, item := range p.Uncheckable {
			if inTab(p.Name) {
				uncheckable = append(uncheckable, p.Name+": "+item)
			}
		}
	}
	results = slices.DeleteFunc(slices.Clone(v.builtIn.results), func(r paper.Result) bool { return !inTab(r.Paper) })
	return results, uncheckable
}

func (v *paperView) status() notice {
	switch results, _ := v.listed(); {
	case results == nil && v.showsOwn():
		return notice{text: "Computing what the file claims…"}
	case results == nil:
		return notice{text: "Computing what the papers print…"}
	case v.paperTab == firstTab:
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
	if r.Verdict == paper.Malformed {
		v.warn(fmt.Sprintf("Line %d cannot be read, so it has no point to open; E edits the model.", r.Line))
		return
	}
	v.openThen(r.Scene, func() {
		v.focus = r.Focus
		v.inform(fmt.Sprintf("%s, %s: printed %s, computed %s.", r.Where, r.What(), r.Printed, r.Shown()))
	})
}

func (v *paperView) draw(c canvas.Canvas) {
	const leastDetailRows, frameRows = 3, 2
	c = v.drawHint(c)
	results, uncheckable := v.listed()
	if results == nil {
		v.drawTabs(rowOf(c.Box("Papers", computing(false)), 0))
		return
	}
	v.claim = min(v.claim, len(results)+len(uncheckable)-1) // an edit may have left fewer
	title, detail := v.explain(results, uncheckable)
	detailRows := len(padded(c.Part(1, 1, c.Width-frameRows, 1)).Wrap(detail))
	top, bottom := c.Top(c.Height - min(max(detailRows, leastDetailRows)+frameRows, c.Height/2))
	padded(bottom.Box(title, "")).Paragraph(0, detail, canvas.As(chart.Plain))
	summary := paper.Summary(results)
	if !v.showsOwn() {
		summary += fmt.Sprintf(" %d cannot be checked.", len(uncheckable))
	}
	inside := top.Box(summary, "")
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
		row.Text(widths.verdict, 0, uncheckable[i-len(results)], style)
	})
}

// drawHint tells how to write a claim, if there is none about the model. It returns the rest of c.
func (v *paperView) drawHint(c canvas.Canvas) canvas.Canvas {
	covers := func(p paper.Paper) bool { return p.Covers(v.scene.Target) }
	if !v.showsAll() || slices.ContainsFunc(v.papers, covers) {
		return c
	}
	const hintRows = 2
	rest, hint := c.Top(c.Height - hintRows)
	hint = padded(hint)
	hint.Text(0, 0, "This model states no claims. Press E to add one, like", canvas.As(chart.Faint))
	hint.Text(0, 1, paper.Example(v.scene.Written()), canvas.As(chart.Plain))
	return rest
}

// explain says all that is known of the selected line.
func (v *paperView) explain(results []paper.Result, uncheckable []string) (title, text string) {
	if v.claim >= len(results) {
		return "Cannot be checked", uncheckable[v.claim-len(results)]
	}
	r := results[v.claim]
	if r.Verdict == paper.Malformed {
		return r.ID, r.Note
	}
	return r.ID, fmt.Sprintf("%s, at %s. %s", describe.Capital(r.What()), r.Scene.Arguments(), r.Note)
}

func (v *paperView) drawTabs(c canvas.Canvas) {
	for i := range len(v.papers) + 1 {
		name := "all"
		switch {
		case i != firstTab:
			name = v.papers[i-1].Name
		case v.hasOwn():
			name = "this file"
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
	case paper.Close, paper.Undecided:
		return chart.Warning
	}
	return chart.Unstable
}

// claimWidths are those of a claim's columns, gaps included. The verdict's also holds the pointer.
type claimWidths struct{ verdict, where, what, printed, computed int }

// claimWidthsFor gives the values all they need. Where room is short, where and what share the rest.
func claimWidthsFor(c canvas.Canvas, rows []claimRow) claimWidths {
	const columns, widestGap = 4, 4
	var w claimWidths
	for _, r := range rows {
		w.verdict = max(w.verdict, c.Measure(r.verdict)+2)
		w.where = max(w.where, c.Measure(r.where)+1)
		w.what = max(w.what, c.Measure(r.what)+1)
		w.printed = max(w.printed, c.Measure(r.printed)+1)
		w.computed = max(w.computed, c.Measure(r.computed)+1)
	}
	texts := c.Width - w.verdict - w.printed - w.computed + 1 // the last column needs no gap
	if spare := texts - w.where - w.what; spare >= 0 {
		gap := min(spare/columns, widestGap)
		w.where += gap
		w.what += gap
		w.printed += gap
		return w
	}
	w.where = min(w.where, max(texts/2+1, texts-w.what))
	w.what = texts - w.where
	return w
}

type claimRow struct{ verdict, where, what, printed, computed, note string }

func (v *paperView) rowFor(r paper.Result) claimRow {
	row := claimRow{
		verdict: string(r.Verdict), where: r.Where, what: r.What(), printed: r.Printed, computed: r.Shown(),
		note: r.Note,
	}
	if v.showsAll() {
		row.where = r.Paper + " " + r.Where
	}
	return row
}

func (r claimRow) draw(c canvas.Canvas, widths claimWidths, style canvas.Style, verdict chart.Role) {
	c.Text(1, 0, r.verdict, canvas.Style{Role: verdict, Bold: style.Bold})
	x := widths.verdict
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
