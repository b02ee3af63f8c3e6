package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Stretch returns the branch through an equilibrium at a parameter value, and the part of it
// between the folds either side, along which that equilibrium stays the same one.
func Stretch(d *dynamics.Diagram, value float64, x []float64) (branch, stretch []dynamics.BranchPoint) {
	best, at := 0.2, 0
	between := make([]float64, len(x))
	for _, b := range d.Branches {
		for i := 1; i < len(b.Points) && x != nil; i++ {
			p, q := b.Points[i-1], b.Points[i]
			if (p.Value-value)*(q.Value-value) > 0 || p.Value == q.Value {
				continue
			}
			for k := range between {
				between[k] = p.State[k] + (value-p.Value)/(q.Value-p.Value)*(q.State[k]-p.State[k])
			}
			if apart := describe.Apart(between, x); apart < best {
				best, at, branch = apart, i, b.Points
			}
		}
	}
	if branch == nil {
		return nil, nil
	}
	onward := func(i int) bool {
		return (branch[i].Value-branch[i-1].Value)*(branch[at].Value-branch[at-1].Value) >= 0
	}
	first, last := at, at
	for first > 1 && onward(first-1) {
		first--
	}
	for last+1 < len(branch) && onward(last+1) {
		last++
	}
	return branch, branch[first-1 : last+1]
}

// SegmentStability is that of the piece of a branch between two neighbouring points,
// one of which may be a bifurcation.
func SegmentStability(a, b dynamics.Stability) dynamics.Stability {
	if a == dynamics.Undecided || b == dynamics.Stable {
		return b
	}
	return a
}

func sweepAxis(m *dynamics.Model, sweep dynamics.Sweep) chart.Axis {
	return chart.Axis{Label: m.Parameters[sweep.Parameter].Name, Min: sweep.Min, Max: sweep.Max}
}

// Branches returns the bifurcation diagram of the scene's state X. It frames the branch through
// the equilibrium selected, which may be nil, as may cycles.
func Branches(s scene.Scene, d *dynamics.Diagram, cycles *dynamics.CycleDiagram, selected []float64) chart.Chart {
	c := chart.Chart{X: sweepAxis(s.Model, d.Sweep)}
	if cycles == nil {
		cycles = &dynamics.CycleDiagram{}
	}
	var curves strokes
	for _, b := range d.Branches {
		if p := b.Points[0]; len(b.Points) == 1 {
			mark := EquilibriumMark(dynamics.Equilibrium{Stability: p.Stability})
			mark.X, mark.Y = p.Value, p.State[s.X]
			c.Marks = append(c.Marks, mark)
		}
		for i := 1; i < len(b.Points); i++ {
			p, q := b.Points[i-1], b.Points[i]
			stability := SegmentStability(p.Stability, q.Stability)
			if stability == dynamics.Undecided && math.Abs(q.Value-p.Value) < 1e-6*(d.Sweep.Max-d.Sweep.Min) {
				continue // at a bifurcation, and too short to earn a place in the legend
			}
			curves.add(stabilityCurve(stability, ""), p.Value, p.State[s.X], q.Value, q.State[s.X])
		}
	}
	for _, b := range cycles.Branches {
		for _, edge := range []func(dynamics.Cycle) float64{func(c dynamics.Cycle) float64 { return c.Min[s.X] }, func(c dynamics.Cycle) float64 { return c.Max[s.X] }} {
			for i := 1; i < len(b.Cycles); i++ {
				style := stabilityCurve(SegmentStability(b.Cycles[i-1].Stability, b.Cycles[i].Stability), " cycle")
				if style.Stroke == chart.Dotted && (i < 4 || i > len(b.Cycles)-4) {
					continue // beside a Hopf point, a cycle is too small to judge or to see
				}
				if style.Role = chart.SeriesRole(0); style.Stroke != chart.Solid {
					style.Role, style.Stroke = chart.SeriesRole(1), chart.Dotted
				}
				curves.add(style, b.Values[i-1], edge(b.Cycles[i-1]), b.Values[i], edge(b.Cycles[i]))
			}
		}
	}
	// Branches can coincide in a projection; the stable one is drawn last.
	slices.SortStableFunc(curves, func(a, b chart.Curve) int { return int(b.Stroke) - int(a.Stroke) })
	c.Curves = append([]chart.Curve{cursor(s)}, curves...)
	for _, p := range slices.Concat(d.Points, cycles.Points) {
		c.Marks = append(c.Marks, pointMark(p, p.State[s.X]))
		for _, b := range cycles.Branches {
			if i := slices.Index(b.Values, p.Value); i >= 0 && p.Period > 0 {
				c.Marks[len(c.Marks)-1].Y = b.Cycles[i].Max[s.X]
			}
		}
	}
	c.Y = frameBranches(s, d, cycles, selected)
	if selected != nil {
		c.Marks = slices.Insert(c.Marks, 0, chart.Mark{Role: chart.Accent, Symbol: chart.Plus, X: s.Values.Parameters[s.Vary], Y: selected[s.X]})
	}
	return spanCursor(c)
}

func cursor(s scene.Scene) chart.Curve {
	value := s.Values.Parameters[s.Vary]
	name := s.Model.Parameters[s.Vary].Name + " = " + number.Short(value, 6)
	return chart.Curve{Name: name, Role: chart.Accent, Stroke: chart.Dotted, Guide: true, X: []float64{value, value}}
}

// spanCursor stretches the cursor, the chart's first curve, over its height.
func spanCursor(c chart.Chart) chart.Chart {
	line := &c.Curves[0]
	if line.Y = []float64{c.Y.Min, c.Y.Max}; line.X[0] < c.X.Min || line.X[0] > c.X.Max {
		line.Name = ""
	}
	return c
}

func pointMark(p dynamics.Bifurcation, y float64) chart.Mark {
	return chart.Mark{Name: describe.KindName(p.Kind), Label: describe.Letter(p.Kind), Role: chart.Warning, Symbol: chart.Letter, X: p.Value, Y: y, Pointed: true}
}

// strokes gathers segments into one curve for each name.
type strokes []chart.Curve

func (s *strokes) add(style chart.Curve, x0, y0, x1, y1 float64) {
	i := slices.IndexFunc(*s, func(c chart.Curve) bool { return c.Name == style.Name })
	if i < 0 {
		i, *s = len(*s), append(*s, style)
	}
	c := &(*s)[i]
	if last := len(c.X) - 1; last < 0 {
		c.X, c.Y = []float64{x0}, []float64{y0}
	} else if c.X[last] != x0 || c.Y[last] != y0 {
		c.X, c.Y = append(c.X, math.NaN(), x0), append(c.Y, math.NaN(), y0)
	}
	c.X, c.Y = append(c.X, x1), append(c.Y, y1)
}

// frameBranches holds the selected branch, but for a tail that runs off to infinity, and whatever
// else is of its size.
func frameBranches(s scene.Scene, d *dynamics.Diagram, cycles *dynamics.CycleDiagram, selected []float64) chart.Axis {
	var all []dynamics.BranchPoint
	for _, b := range d.Branches {
		all = append(all, b.Points...)
	}
	typical := func(points []dynamics.BranchPoint) float64 {
		// Most points of a runaway tail share one value of the parameter, so weigh by its change.
		sum, weight := 0.0, 0.0
		for i := 1; i < len(points); i++ {
			if size := math.Abs(points[i].State[s.X]); size > 0 {
				w := min(math.Abs(points[i].Value-points[i-1].Value), (d.Sweep.Max-d.Sweep.Min)/40) + 1e-12*(d.Sweep.Max-d.Sweep.Min)
				sum, weight = sum+w*math.Log(size), weight+w
			}
		}
		return math.Exp(sum / weight)
	}
	main, _ := Stretch(d, s.Values.Parameters[s.Vary], selected)
	size := typical(main)
	if math.IsNaN(size) {
		size = typical(all)
	}
	var span chart.Span
	include := func(y, reach float64) {
		if !(math.Abs(y) > reach*size) {
			span.Add(y)
		}
	}
	for _, p := range all {
		include(p.State[s.X], 4)
	}
	for _, p := range d.Points {
		include(p.State[s.X], 10)
	}
	for _, b := range cycles.Branches {
		for _, cycle := range b.Cycles {
			include(cycle.Min[s.X], 10)
			include(cycle.Max[s.X], 10)
		}
	}
	if selected != nil {
		span.Add(selected[s.X])
	}
	return span.Axis(stateLabel(s.Model.States[s.X]))
}

// Orbits returns the orbit diagram, and the largest Lyapunov exponent to go beneath it.
// d, which may be nil, supplies the labelled points.
func Orbits(s scene.Scene, sweep dynamics.Sweep, columns []dynamics.OrbitColumn, d *dynamics.Diagram) []chart.Chart {
	dots := chart.Curve{Name: "long-run values", Role: chart.SeriesRole(0), Stroke: chart.Points}
	if !s.Model.Discrete {
		dots.Name = "long-run peaks"
	}
	exponent := chart.Curve{Role: chart.SeriesRole(1)}
	var heights, exponents chart.Span
	exponents.Add(0)
	for _, column := range columns {
		for _, y := range column.Points {
			dots.X, dots.Y = append(dots.X, column.Value), append(dots.Y, y)
		}
		heights.Add(column.Points...)
		exponent.X, exponent.Y = append(exponent.X, column.Value), append(exponent.Y, column.Outcome.LyapunovExponent)
	}
	if exponents.Add(exponent.Y...); exponents.Max > 1e-3*exponents.Size() {
		exponents.Min = max(exponents.Min, -2*exponents.Max) // a superstable orbit's is minus infinity
	}
	x := sweepAxis(s.Model, sweep)
	top := chart.Chart{X: x, Y: heights.Axis(stateLabel(s.Model.States[s.X])), Curves: []chart.Curve{cursor(s), dots}}
	if d != nil {
		for _, p := range slices.Backward(d.Points) {
			top.Marks = append(top.Marks, pointMark(p, min(max(p.State[s.X], top.Y.Min), top.Y.Max)))
		}
	}
	zero := chart.Curve{Role: chart.Frame, Stroke: chart.Dotted, Guide: true, X: []float64{x.Min, x.Max}, Y: []float64{0, 0}}
	bottom := chart.Chart{X: x, Y: exponents.Axis("Lyapunov exponent"), Curves: []chart.Curve{cursor(s), zero, exponent}}
	bottom.Curves[0].Name = ""
	return []chart.Chart{spanCursor(top), spanCursor(bottom)}
}
