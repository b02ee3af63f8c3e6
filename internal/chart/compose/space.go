package compose

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// InSpace reports whether a scene shows three states.
func InSpace(s scene.Scene) bool { return s.Z >= 0 && s.Y >= 0 }

// The usual viewpoint, in degrees: round from the front, and above the floor. No axis hides another from there.
const (
	usualTurn = -20
	UsualTilt = 20
)

// The chart's half width and half height hold a unit cube from every side: √2/2 and √3/2, and the width
// has room for labels too.
const (
	spaceHalfWidth  = 0.9
	spaceHalfHeight = 0.87
)

// corner is a place in the box, from -1/2 to 1/2 along each axis.
type corner [3]float64

// camera is an orthographic projection of the box that three axes span. The third points up.
type camera struct {
	states [3]int
	axes   [3]chart.Axis
	// right and up are the picture's directions in the box.
	right, up corner
}

func newCamera(r *Run) *camera {
	const degree = math.Pi / 180
	s := r.Scene
	sinTurn, cosTurn := math.Sincos((usualTurn + s.Turn) * degree)
	sinTilt, cosTilt := math.Sincos((UsualTilt + s.Tilt) * degree)
	return &camera{
		states: [3]int{s.X, s.Y, s.Z},
		axes:   [3]chart.Axis{r.Plane[0], r.Plane[1], r.height},
		right:  corner{cosTurn, sinTurn, 0},
		up:     corner{-sinTurn * sinTilt, cosTurn * sinTilt, cosTilt},
	}
}

func (c *camera) project(p corner) (x, y float64) {
	for i := range p {
		x += p[i] * c.right[i]
		y += p[i] * c.up[i]
	}
	return x, y
}

// place projects a state. One outside the box is NaN, since it would seem to lie within.
func (c *camera) place(state []float64) (x, y float64) {
	var p corner
	for i, axis := range c.axes {
		share := axis.Share(state[c.states[i]])
		if share < -invisibleOverhang || share > 1+invisibleOverhang {
			return math.NaN(), math.NaN()
		}
		p[i] = share - 0.5
	}
	return c.project(p)
}

// nearest is the corner of the floor that is nearest to the viewer.
func (c *camera) nearest() corner {
	return corner{math.Copysign(0.5, c.right[1]), math.Copysign(0.5, -c.right[0]), -0.5}
}

// across is the corner at the other end of an axis.
func (p corner) across(axis int) corner {
	p[axis] = -p[axis]
	return p
}

// addBox turns the chart into a space: a floor and two back walls, which hide nothing.
func (p *phasePlot) addBox() {
	const up = 2
	c := newCamera(p.run)
	p.camera = c
	p.Bare = true
	p.X = chart.Axis{Min: -spaceHalfWidth, Max: spaceHalfWidth}
	p.Y = chart.Axis{Min: -spaceHalfHeight, Max: spaceHalfHeight}
	front := c.nearest()
	side, otherSide, back := front.across(0), front.across(1), front.across(0).across(1)
	p.addEdges(front, side, back, otherSide, front)
	p.addEdges(side, side.across(up), back.across(up), otherSide.across(up), otherSide)
	p.addEdges(back, back.across(up))
	p.labelFloor(0, front)
	p.labelFloor(1, front)
	if x, _ := c.project(side); x > 0 {
		side = otherSide
	}
	p.labelHeight(side, side.across(up))
}

func (p *phasePlot) addEdges(corners ...corner) {
	edges := chart.Curve{Role: chart.Frame, Stroke: chart.Dotted, Guide: true}
	for _, at := range corners {
		x, y := p.camera.project(at)
		extend(&edges, x, y)
	}
	p.Curves = append(p.Curves, edges)
}

// limitDigits tells apart the ends of a closely zoomed axis.
const limitDigits = 5

func limitsOf(a chart.Axis) (low, high string) {
	return number.Short(a.Min, limitDigits), number.Short(a.Max, limitDigits)
}

func spaceName(a chart.Axis) string {
	if a.Log {
		return a.Name() + " (log)"
	}
	return a.Name()
}

// labelFloor names an axis and its range beside its front edge, with an arrow the way that it grows.
func (p *phasePlot) labelFloor(axis int, front corner) {
	const outwards = 1.7 // clears the edge by a row on a small screen
	a := p.camera.axes[axis]
	low, high := limitsOf(a)
	text := spaceName(a) + " " + low + "→" + high
	if p.camera.right[axis] < 0 {
		text = high + "←" + low + " " + spaceName(a)
	}
	at := front
	at[axis] = 0
	at[1-axis] *= outwards
	x, y := p.camera.project(at)
	p.addLabel(text, x, y)
}

// labelHeight names the upright axis and its ends, to the left of an edge.
func (p *phasePlot) labelHeight(foot, head corner) {
	const gap = 0.12 // two cells on a small screen
	a := p.camera.axes[2]
	low, high := limitsOf(a)
	x, bottom := p.camera.project(foot)
	_, top := p.camera.project(head)
	p.addLabel(low, x-gap, bottom)
	p.addLabel(high, x-gap, top)
	p.addLabel(spaceName(a), x-gap, (bottom+top)/2)
}

func (p *phasePlot) addLabel(text string, x, y float64) {
	label := chart.Mark{Label: text, Role: chart.Plain, Symbol: chart.Text, Guide: true}
	label.X = min(max(x, p.X.Min), p.X.Max)
	label.Y = min(max(y, p.Y.Min), p.Y.Max)
	p.Marks = append(p.Marks, label)
}
