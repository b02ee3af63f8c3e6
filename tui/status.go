package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// drawFooter writes the status line and, in the room that it leaves, the hints.
func (m *model) drawFooter(c canvas.Canvas) {
	c = c.Part(1, 0, c.Width-2, c.Height)
	status := m.status()
	firstLine, _, _ := strings.Cut(status.text, "\n")
	lines := wrapSentences(c, firstLine)
	c.Text(0, 0, lines[0], canvas.As(status.role))
	_, hints := c.Top(1)
	end := hints.Text(0, 0, strings.Join(lines[1:], " "), canvas.As(status.role))
	if note := m.classNote(); note != "" && end+len(note)+2 <= c.Width {
		hints, _ = hints.Left(hints.TextRight(0, "  "+note, canvas.Bold(chart.Accent)))
	}
	if end > 0 {
		_, hints = hints.Left(end + 3)
	}
	m.drawHints(hints)
}

// wrapSentences breaks text between sentences if that makes two lines of it, else between words.
func wrapSentences(c canvas.Canvas, text string) []string {
	for end := len(text); end > 0 && c.Measure(text) > c.Width; {
		if end = strings.LastIndex(text[:end], ". "); end > 0 && c.Measure(text[:end+1]) <= c.Width && c.Measure(text[end+2:]) <= c.Width {
			return []string{text[:end+1], text[end+2:]}
		}
	}
	return c.Wrap(text)
}

func (m *model) drawHints(c canvas.Canvas) {
	const help = "? help"
	x := 0
	for _, b := range m.bindings() {
		if label := b.Help().Key; b.hint != "" && x+c.Measure(label+" "+b.hint+"  "+help) <= c.Width {
			x = drawHint(c, x, label, b.hint)
		}
	}
	if x+len(help) <= c.Width {
		drawHint(c, x, "?", "help")
	}
}

func drawHint(c canvas.Canvas, x int, key, does string) int {
	return c.Text(c.Text(x, 0, key, canvas.Bold(chart.Faint))+1, 0, does, canvas.As(chart.Faint)) + 2
}

func (m *model) status() notice {
	switch {
	case m.notice.text != "":
		return m.notice
	case m.watcher.broken != nil && m.watcher.path == m.scene.Path:
		return notice{m.watcher.broken.Error(), chart.Unstable}
	case m.scene.View == scene.Paper:
		return notice{text: m.papers.summary()}
	case !m.fresh():
		return notice{"computing…", chart.Warning}
	}
	sentences := []string{m.outcomeText(), describe.Sentence(describe.Ending(m.run().Trajectory.Ending)), m.coexistenceText(), m.bifurcationText()}
	return notice{text: strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")}
}

func (m *model) outcomeText() string {
	if m.explore.outcome == nil {
		return "The long run: computing…"
	}
	return describe.Outcome(m.scene.Model, m.scene.Values, *m.explore.outcome, m.run().Equilibria.Points)
}

func (m *model) coexistenceText() string {
	if slices.ContainsFunc(m.cycles(), func(c dynamics.Cycle) bool { return c.Stability == dynamics.Stable }) &&
		slices.ContainsFunc(m.run().Equilibria.Points, func(e dynamics.Equilibrium) bool { return e.Stability == dynamics.Stable }) {
		return "A stable equilibrium and a stable cycle coexist."
	}
	return ""
}

// bifurcationText names the bifurcation that the selected parameter is on, has just crossed, or is nearest to.
func (m *model) bifurcationText() string {
	s, i := m.scene, m.scene.Vary
	if i < 0 {
		return ""
	}
	t, known := m.track(i)
	if !known || len(t.points()) == 0 {
		return ""
	}
	value, points := s.Values.Parameters[i], t.points()
	at := func(p dynamics.Bifurcation, name string) string {
		return fmt.Sprintf("%s at %s = %s.", name, s.Model.Parameters[i].Name, number.Short(p.Value, 4))
	}
	nearest := describe.NearestPoint(points, value)
	if isAt(nearest, value, t.diagram.Sweep) {
		return "On the " + at(nearest, describe.PointName(nearest, s.Model.Discrete)+" point")
	}
	crossed := slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool {
		return (p.Value-m.frame.crossedFrom)*(p.Value-value) >= 0 || isAt(p, m.frame.crossedFrom, t.diagram.Sweep)
	})
	if len(crossed) > 0 && s.SameBut(m.frame.crossedAt) && s.Vary == m.frame.crossedAt.Vary {
		nearest = describe.NearestPoint(crossed, value)
		return "Crossed the " + at(nearest, describe.PointName(nearest, s.Model.Discrete)+" point")
	}
	nearest.Criticality = ""
	return describe.Sentence(at(nearest, describe.PointName(nearest, s.Model.Discrete)))
}
