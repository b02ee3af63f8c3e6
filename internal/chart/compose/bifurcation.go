package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func sweepAxis(m *dynamics.Model, sweep dynamics.Sweep) chart.Axis {
	return chart.Axis{Label: m.Parameters[sweep.Parameter].Name, Min: sweep.Min, Max: sweep.Max}
}

// Branches returns the bifurcation diagram of the scene's state X. It frames the branch through
// the equilibrium selected, which may be nil, as may cycles.
func Branches(
	s scene.Scene, d *dynamics.Diagram, cycles *dynamics.CycleDiagram, selected []float64, pins ...DiagramPin,
) chart.Chart {
	b := BranchDiagram{Scene: s, Diagram: d, Cycles: cycles, Selected: selected, Pins: pins}
	return b.Chart(b.Axis(chart.Axis{}))
}

// BranchDiagram is what Branches draws, for a caller that holds the vertical axis still.
type BranchDiagram struct {
	Scene    scene.Scene
	Diagram  *dynamics.Diagram
	Cycles   *dynamics.CycleDiagram
	Selected []float64
	Pins     []DiagramPin
}

// Axis returns a vertical axis: previous, if that suits.
func (b BranchDiagram) Axis(previous chart.Axis) chart.Axis {
	s := b.Scene
	var span chart.Span
	frameBranches(&span, s, b.Diagram, b.Cycles, b.Selected)
	for _, p := range b.Pins {
		if p.Diagram != nil {
			frameBranches(&span, s, p.Diagram, p.Cycles, b.Selected)
		}
	}
	return hold(s, span, previous, stateLabel(s.Model.States[s.X]))
}

// Chart draws the diagram on a vertical axis.
func (b BranchDiagram) Chart(y chart.Axis) chart.Chart {
	s := b.Scene
	c := chart.Chart{X: sweepAxis(s.Model, b.Diagram.Sweep), Y: y}
	c.Curves = []chart.Curve{cursor(s, c.X, c.Y)}
	if b.Selected != nil {
		here := chart.Mark{Role: chart.Accent, Symbol: chart.Plus, Pointed: true}
		here.X, here.Y = s.Values.Parameters[s.Vary], b.Selected[s.X]
		c.Marks = append(c.Marks, here)
	}
	own := branchLayers(s, b.Diagram, b.Cycles)
	c.Marks = append(c.Marks, own.Marks...)
	for _, p := range b.Pins {
		p.addKey(&c)
		if p.Diagram == nil {
			continue
		}
		pinned := branchLayers(s, p.Diagram, p.Cycles)
		for _, curve := range pinned.Curves {
			c.Curves = append(c.Curves, p.claimCurve(curve))
		}
		for _, mark := range pinned.Marks {
			c.Marks = append(c.Marks, p.claimMark(mark))
		}
	}
	c.Curves = append(c.Curves, own.Curves...)
	hideNegativeOutside(&c)
	addPinTags(&c, b.Pins)
	return c
}

// branchLayers returns a diagram's curves and marks, without axes. cycles may be nil.
func branchLayers(s scene.Scene, d *dynamics.Diagram, cycles *dynamics.CycleDiagram) (c chart.Chart) {
	cycles = cmp.Or(cycles, &dynamics.CycleDiagram{})
	var curves strokes
	for _, b := range d.Branches {
		curves.addEquilibria(b, d.Sweep, s.X)
		if len(b.Points) == 1 { // of an integer parameter
			only := b.Points[0]
			mark := EquilibriumMark(dynamics.Equilibrium{Stability: only.Stability, Negative: only.Negative})
			mark.X, mark.Y = only.Value, only.State[s.X]
			c.Marks = append(c.Marks, mark)
		}
	}
	for _, b := range cycles.Branches {
		if b.Cycles[0].Samples != nil {
			curves.addSamples(b, s.X)
			continue
		}
		curves.addCycles(b, func(c dynamics.Cycle) float64 { return c.Min[s.X] })
		curves.addCycles(b, func(c dynamics.Cycle) float64 { return c.Max[s.X] })
	}
	// Branches can coincide in a projection; the stable one is drawn last.
	slices.SortStableFunc(curves, func(a, b chart.Curve) int { return int(b.Stroke) - int(a.Stroke) })
	c.Curves = curves
	points := slices.Concat(d.Points, cycles.Points)
	crowded := CrowdedOut(points, d.Sweep)
	for i, p := range points {
		if p.Loop != nil {
			span := loopSpan(p.Loop, s.X)
			extent := chart.Curve{Role: chart.Warning, Stroke: chart.Sparse, Guide: true}
			extend(&extent, p.Value, span.Min)
			extend(&extent, p.Value, span.Max)
			c.Curves = append(c.Curves, extent)
		}
		mark := pointMark(p, pointHeight(p, cycles, s.X))
		mark.Hidden = crowded[i]
		c.Marks = append(c.Marks, mark)
	}
	c.Marks = negativeBehind(c.Marks)
	return c
}

// pointHeight puts a cycle's bifurcation on the curve of its maxima.
func pointHeight(p dynamics.Bifurcation, cycles *dynamics.CycleDiagram, state int) float64 {
	if p.Loop != nil {
		return loopSpan(p.Loop, state).Max
	}
	for _, b := range slices.Backward(cycles.Branches) {
		if i := slices.Index(b.Values, p.Value); i >= 0 && p.Period > 0 && b.Cycles[i].Samples == nil {
			return b.Cycles[i].Max[state]
		}
	}
	return p.State[state]
}

// cursor is the vertical line at the selected parameter's value.
func cursor(s scene.Scene, x, y chart.Axis) chart.Curve {
	value := s.Values.Parameters[s.Vary]
	line := chart.Curve{Role: chart.Accent, Stroke: chart.Dotted, Guide: true}
	extend(&line, value, y.Min)
	extend(&line, value, y.Max)
	if value >= x.Min && value <= x.Max {
		line.Name = s.Model.Parameters[s.Vary].Name + " = " + number.Short(value, 6)
	}
	return line
}

func pointMark(p dynamics.Bifurcation, y float64) chart.Mark {
	mark := letterMark(describe.PointLetter(p))
	mark.X, mark.Y = p.Value, y
	mark.Name = describe.KindName(p.Kind)
	mark.Role = chart.Warning
	mark.Pointed = !p.Negative
	if p.Negative {
		mark.Name = describe.Negative + " " + mark.Name
		mark.Role = chart.Faint
	}
	return mark
}

// strokes gathers segments into one curve for each name.
type strokes []chart.Curve

func (s *strokes) add(style chart.Curve, x0, y0, x1, y1 float64) {
	i := slices.IndexFunc(*s, func(c chart.Curve) bool { return c.Name == style.Name })
	if i < 0 {
		i = len(*s)
		extend(&style, x0, y0)
		*s = append(*s, style)
	}
	c := &(*s)[i]
	if last := len(c.X) - 1; c.X[last] != x0 || c.Y[last] != y0 {
		extend(c, math.NaN(), math.NaN())
		extend(c, x0, y0)
	}
	extend(c, x1, y1)
}

// invisibleSegment is the share of the sweep below which an undecided piece is only the gap at a
// bifurcation, and earns no place in the legend.
const invisibleSegment = 1e-6

func (s *strokes) addEquilibria(b dynamics.Branch, sweep dynamics.Sweep, state int) {
	for i := 1; i < len(b.Points); i++ {
		p, q := b.Points[i-1], b.Points[i]
		stability := SegmentStability(p.Stability, q.Stability)
		invisible := math.Abs(q.Value-p.Value) < invisibleSegment*(sweep.Max-sweep.Min)
		style := stabilityCurve(stability, "")
		if p.Period > 0 {
			style = stabilityCurve(stability, ", sampled")
		}
		if p.Negative || q.Negative {
			style = negativeCurve()
		}
		if stability != dynamics.Undecided || !invisible {
			s.add(style, p.Value, p.State[state], q.Value, q.State[state])
		}
	}
}

// newbornCycles is how many cycles beside a Hopf point are too small to judge or to see.
const newbornCycles = 4

func (s *strokes) addCycles(b dynamics.CycleBranch, height func(dynamics.Cycle) float64) {
	for i := 1; i < len(b.Cycles); i++ {
		stability := SegmentStability(b.Cycles[i-1].Stability, b.Cycles[i].Stability)
		if stability == dynamics.Undecided && (i < newbornCycles || i > len(b.Cycles)-newbornCycles) {
			continue
		}
		style := chart.Curve{Name: string(stability) + " cycle", Role: chart.SeriesRole(1), Stroke: chart.Dotted}
		if b.Cycles[i].Samples != nil {
			style.Name = string(stability) + " longer cycle"
		}
		if stability == dynamics.Stable {
			style.Role = chart.SeriesRole(0)
			style.Stroke = chart.Solid
		}
		if b.Cycles[i].Negative {
			style = negativeCurve()
		}
		s.add(style, b.Values[i-1], height(b.Cycles[i-1]), b.Values[i], height(b.Cycles[i]))
	}
}

// addSamples draws each sample of a cycle that has several. Those of one lie on the diagram's own branches.
func (s *strokes) addSamples(b dynamics.CycleBranch, state int) {
	count := len(b.Cycles[0].Samples)
	for k := 0; k < count && count > 1; k++ {
		s.addCycles(b, func(c dynamics.Cycle) float64 { return c.Samples[k][state] })
	}
}
