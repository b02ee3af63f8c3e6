package compose

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Overlay is what is drawn over a run.
type Overlay struct {
	// Selected indexes the run's equilibria, or is -1.
	Selected int
	Ghosts   []*Run
	Cycles   []dynamics.Cycle
	Basins   *Basins
	// Played is how far a moving marker has come, from 0 to 1; at 0 there is none.
	Played float64
}

// ShowsCycles reports whether cycles are worth drawing. A chaotic attractor is full of unstable ones.
func ShowsCycles(o dynamics.Outcome) bool { return o.Kind != dynamics.OutcomeChaotic }

// Series returns one chart for each state and auxiliary, each with its own scale.
func (r *Run) Series(o Overlay) []chart.Chart {
	t := r.Trajectory
	time := chart.Axis{Label: "t", Min: t.Times[0], Max: t.Times[0] + r.Scene.Values.Time}
	if t.Stop == dynamics.StopBudget || t.Time > time.Min && time.Share(t.Time) < 0.2 {
		var span chart.Span
		span.Add(time.Min, t.Time)
		time = span.Axis("t")
	}
	charts := make([]chart.Chart, len(t.Series))
	for i, series := range t.Series {
		c := chart.Chart{X: time, Y: r.series[i]}
		for _, ghost := range o.Ghosts {
			c.Y.Min, c.Y.Max = min(c.Y.Min, ghost.series[i].Min), max(c.Y.Max, ghost.series[i].Max)
			c.Curves = append(c.Curves, chart.Curve{Name: "pinned", Role: chart.Faint, Stroke: chart.Dotted, X: ghost.Trajectory.Times, Y: ghost.Trajectory.Series[i]})
		}
		c.Curves = append(c.Curves, chart.Curve{Name: c.Y.Label, Role: chart.SeriesRole(i), X: t.Times, Y: series})
		if k := r.playhead(o); k >= 0 {
			c.Marks = append(c.Marks, chart.Mark{Role: chart.Accent, Symbol: chart.Diamond, X: t.Times[k], Y: series[k]})
		}
		if last := len(series) - 1; t.Stop == dynamics.StopCollapse && t.Culprit == i {
			c.Marks = append(c.Marks, chart.Mark{Name: "collapse", Label: "!", Role: chart.Unstable, Symbol: chart.Letter, X: t.Times[last], Y: series[last]})
		}
		charts[i] = c
	}
	return charts
}

func (r *Run) playhead(o Overlay) int {
	if o.Played <= 0 {
		return -1
	}
	times := r.Trajectory.Times
	k, _ := slices.BinarySearch(times, times[0]+o.Played*(times[len(times)-1]-times[0]))
	return min(k, len(times)-1)
}

// PhaseTitle names the chart that Phase draws.
func PhaseTitle(m *dynamics.Model) string {
	switch {
	case len(m.States) > 1:
		return "Phase plane"
	case m.Discrete:
		return "Cobweb"
	}
	return "Phase line"
}

// Phase returns the phase plane, or for one state the phase line or cobweb.
func (r *Run) Phase(o Overlay) chart.Chart {
	s := r.Scene
	c := chart.Chart{X: r.Plane[0], Y: r.Plane[1]}
	place := func(x []float64) (float64, float64) {
		switch {
		case s.Y >= 0:
			return x[s.X], x[s.Y]
		case s.Model.Discrete:
			return x[0], x[0]
		}
		return x[0], 0
	}
	through := func(curve chart.Curve, points [][]float64) {
		for _, point := range points {
			x, y := place(point)
			curve.X, curve.Y = append(curve.X, x), append(curve.Y, y)
		}
		c.Curves = append(c.Curves, curve)
	}
	mark := func(m chart.Mark, x []float64) {
		m.X, m.Y = place(x)
		c.Marks = append(c.Marks, m)
	}
	r.addBackground(&c, o)
	if o.Basins != nil {
		for _, arm := range o.Basins.Manifolds {
			if arm.Stable {
				through(chart.Curve{Name: "stable manifold", Role: chart.Plain}, arm.Points)
			} else {
				through(chart.Curve{Name: "unstable manifold", Role: chart.Unstable, Stroke: chart.Dashed}, arm.Points)
			}
		}
	}
	for _, set := range r.Equilibria.Sets {
		through(chart.Curve{Name: "equilibria", Role: chart.Saddle, Stroke: chart.Points}, set.Points)
	}
	for _, ghost := range o.Ghosts {
		path := r.path(ghost.Trajectory)
		path.Name, path.Role, path.Directed = "pinned", chart.Faint, false
		if path.Stroke == chart.Solid {
			path.Stroke = chart.Dotted
		}
		c.Curves = append(c.Curves, path)
	}
	c.Curves = append(c.Curves, r.path(r.Trajectory))
	for _, cycle := range o.Cycles {
		if !s.Model.Discrete && cycle.Stability != dynamics.Undecided {
			through(stabilityCurve(cycle.Stability, " cycle"), cycle.Points)
		}
	}
	mark(chart.Mark{Name: "start", Role: chart.Accent, Symbol: chart.Plus}, s.Values.Start)
	for i, e := range r.Equilibria.Points {
		m := EquilibriumMark(e)
		m.Selected, m.Pointed = i == o.Selected, true
		mark(m, e.State)
	}
	// Where equilibria fall on one spot, as they do in a projection, the selected one shows.
	slices.SortStableFunc(c.Marks, func(a, b chart.Mark) int { return rank(a) - rank(b) })
	if k := r.playhead(o); k >= 0 {
		x := make([]float64, len(s.Model.States))
		for i := range x {
			x[i] = r.Trajectory.Series[i][k]
		}
		mark(chart.Mark{Role: chart.Accent, Symbol: chart.Diamond}, x)
	}
	return c
}

func rank(m chart.Mark) int {
	if m.Selected {
		return 1
	}
	return 0
}

func (r *Run) addBackground(c *chart.Chart, o Overlay) {
	s := r.Scene
	switch {
	case s.Y < 0:
		guide := chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, X: []float64{c.X.Min, c.X.Max}, Y: []float64{0, 0}}
		if s.Model.Discrete {
			guide.Y = guide.X
		}
		c.Curves = append(c.Curves, guide, chart.Curve{Name: c.Y.Label, Role: chart.SeriesRole(0), X: r.graph.X, Y: r.graph.Y})
		for k := 15; !s.Model.Discrete && k < len(r.graph.X); k += 30 {
			if rate := r.graph.Y[k]; rate != 0 && !math.IsNaN(rate) {
				c.Marks = append(c.Marks, chart.Mark{Label: map[bool]string{true: "→", false: "←"}[rate > 0], Role: chart.Faint, Symbol: chart.Letter, X: r.graph.X[k]})
			}
		}
	case o.Basins != nil:
		c.Regions = basinRegions(s.Model, o.Basins.Survey)
	case r.field != nil:
		c.Field = r.field
		for k, state := range []int{s.X, s.Y} {
			curve := chart.Curve{Name: s.Model.States[state].Name + "'=0", Role: chart.SeriesRole(state), Stroke: []chart.Stroke{chart.Dotted, chart.Dashed}[k]}
			for _, piece := range r.nullclines[k] {
				curve.X, curve.Y = append(curve.X, piece.From[0], piece.To[0], math.NaN()), append(curve.Y, piece.From[1], piece.To[1], math.NaN())
			}
			c.Curves = append(c.Curves, curve)
		}
	}
}

// path is a trajectory in this run's axes.
func (r *Run) path(t *dynamics.Trajectory) chart.Curve {
	s := r.Scene
	curve := chart.Curve{Name: "run", Role: chart.Accent, X: t.Series[s.X], Directed: !s.Model.Discrete}
	switch {
	case s.Y >= 0:
		if curve.Y = t.Series[s.Y]; s.Model.Discrete {
			curve.Stroke = chart.Points
		}
	case s.Model.Discrete:
		curve.X = nil
		for k, x := range t.Series[0][:min(len(t.Times)-1, 40)] {
			curve.X, curve.Y = append(curve.X, x, x), append(curve.Y, x, t.Series[0][k+1])
		}
	default:
		curve.Y = make([]float64, len(curve.X))
	}
	return curve
}

func stabilityCurve(s dynamics.Stability, suffix string) chart.Curve {
	switch s {
	case dynamics.Stable:
		return chart.Curve{Name: "stable" + suffix, Role: chart.Stable}
	case dynamics.Unstable:
		return chart.Curve{Name: "unstable" + suffix, Role: chart.Unstable, Stroke: chart.Dashed}
	}
	return chart.Curve{Name: "undecided" + suffix, Role: chart.Faint, Stroke: chart.Dotted}
}

// EquilibriumMark is the symbol of an equilibrium's kind.
func EquilibriumMark(e dynamics.Equilibrium) chart.Mark {
	switch {
	case e.Kind == dynamics.Saddle || e.Kind == dynamics.SaddleFocus:
		return chart.Mark{Name: "saddle", Role: chart.Saddle, Symbol: chart.Cross}
	case e.Stability == dynamics.Stable:
		return chart.Mark{Name: "stable", Role: chart.Stable, Symbol: chart.Disc}
	case e.Stability == dynamics.Unstable:
		return chart.Mark{Name: "unstable", Role: chart.Unstable, Symbol: chart.Ring}
	}
	return chart.Mark{Name: "undecided", Role: chart.Warning, Symbol: chart.Diamond}
}

// Eigenvalues returns the complex plane with the boundary of stability: the imaginary axis, or
// for a map the unit circle.
func Eigenvalues(e dynamics.Equilibrium, discrete bool) chart.Chart {
	var re, im chart.Span
	re.Add(0)
	im.Add(0)
	boundary := chart.Curve{Role: chart.Faint}
	for k := 0; discrete && k <= 48; k++ {
		y, x := math.Sincos(float64(k) * math.Pi / 24)
		boundary.X, boundary.Y = append(boundary.X, x), append(boundary.Y, y)
	}
	re.Add(boundary.X...)
	im.Add(boundary.Y...)
	var c chart.Chart
	for _, v := range e.Eigenvalues {
		re.Add(real(v))
		im.Add(imag(v))
		outside := real(v)
		if discrete {
			outside = cmplx.Abs(v) - 1
		}
		mark := chart.Mark{Role: chart.Stable, Symbol: chart.Disc, X: real(v), Y: imag(v)}
		if math.Abs(outside) <= 1e-9*cmplx.Abs(v) {
			mark.Role, mark.Symbol = chart.Warning, chart.Diamond
		} else if outside > 0 {
			mark.Role, mark.Symbol = chart.Unstable, chart.Ring
		}
		c.Marks = append(c.Marks, mark)
	}
	symmetric := func(size float64, label string) chart.Axis {
		var span chart.Span
		if size < 1e-290 {
			size = 1
		}
		span.Add(-size, size)
		return span.Axis(label)
	}
	c.X, c.Y = symmetric(max(re.Size(), im.Size()/2), "Re"), symmetric(im.Size(), "Im")
	if !discrete {
		boundary.X, boundary.Y = []float64{0, 0}, []float64{c.Y.Min, c.Y.Max}
	}
	c.Curves = []chart.Curve{{Role: chart.Frame, Stroke: chart.Dotted, X: []float64{c.X.Min, c.X.Max}, Y: []float64{0, 0}}, boundary}
	return c
}

// Featured picks at most room of a run's series: those of the phase plane, then the ones after.
func Featured(s scene.Scene, series []chart.Chart, room int) []chart.Chart {
	if len(series) <= room {
		return series
	}
	wanted := []int{s.X}
	if s.Y >= 0 && room > 1 {
		wanted = append(wanted, s.Y)
	}
	for k := 1; len(wanted) < room; k++ {
		if i := (s.X + k) % len(series); !slices.Contains(wanted, i) {
			wanted = append(wanted, i)
		}
	}
	slices.Sort(wanted)
	var featured []chart.Chart
	for _, i := range wanted {
		featured = append(featured, series[i])
	}
	return featured
}
