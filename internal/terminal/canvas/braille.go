package canvas

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// braille is the character without dots. Each of its low eight bits raises one.
	braille     = 0x2800
	brailleBits = 0xff
	// A cell is twice as high as wide, so its dots are evenly spaced.
	dotsAcross, dotsDown = 2, 4
	cellAspect           = dotsDown / dotsAcross

	// dashPeriod is two dots on and two off, the shortest pattern that reads as dashes.
	dashPeriod = 4
	// dotPeriod is every other dot.
	dotPeriod = 2
)

func isBraille(glyph rune) bool { return glyph&^brailleBits == braille }

// dot is a position in braille dots, from the top left.
type dot struct{ x, y int }

// bit is the dot's bit in its cell's character, as Unicode numbers them.
func (d dot) bit() rune {
	bits := [dotsDown][dotsAcross]rune{
		{0x01, 0x08},
		{0x02, 0x10},
		{0x04, 0x20},
		{0x40, 0x80},
	}
	return bits[d.y%dotsDown][d.x%dotsAcross]
}

// dotAt puts the ends of each axis at the centres of the outer cells, as cellOf does.
func (c Canvas) dotAt(share [2]float64) dot {
	return dot{
		x: int(dotsAcross/2 + share[0]*float64(dotsAcross*(c.Width-1))),
		y: int(dotsDown/2 + (1-share[1])*float64(dotsDown*(c.Height-1))),
	}
}

func (c Canvas) curve(ch *chart.Chart, curve *chart.Curve) {
	inside := func(p [2]float64) bool { return p[0] >= 0 && p[0] <= 1 && p[1] >= 0 && p[1] <= 1 }
	previous := [2]float64{math.NaN(), math.NaN()}
	for i := range curve.X {
		here := ch.Share(curve, i)
		switch {
		case curve.Stroke == chart.Points || len(curve.X) == 1:
			if inside(here) {
				c.plotDot(c.dotAt(here), curve)
			}
		case inside(previous) && inside(here):
			c.line(previous, here, curve)
		default:
			if from, to, visible := chart.Clip(previous, here); visible {
				c.line(from, to, curve)
			}
		}
		previous = here
	}
}

// line is a digital differential analyser: it takes one step a dot along the longer direction.
func (c Canvas) line(from, to [2]float64, curve *chart.Curve) {
	a, b := c.dotAt(from), c.dotAt(to)
	dx, dy := b.x-a.x, b.y-a.y
	steps := max(dx, -dx, dy, -dy)
	run := math.Abs(to[0]-from[0]) * float64(c.Width)
	rise := math.Abs(to[1]-from[1]) * float64(c.Height) * cellAspect
	for k := range steps + 1 {
		d := b
		if k < steps {
			d.x = a.x + int(math.Round(float64(k*dx)/float64(steps)))
			d.y = a.y + int(math.Round(float64(k*dy)/float64(steps)))
		}
		if c.Theme.ASCII || inPattern(curve, d, run >= rise) {
			c.plotDot(d, curve)
		}
	}
}

// inPattern reports whether a curve's stroke has ink at a dot. That goes by the dot's position along the line's
// main direction, so that short pieces join up evenly.
func inPattern(curve *chart.Curve, d dot, flat bool) bool {
	along := d.y
	if flat {
		along = d.x
	}
	switch curve.Stroke {
	case chart.Dashed:
		return along%dashPeriod < dashPeriod/2
	case chart.Dotted:
		if !flat && curve.Role < chart.Series {
			return along%dotsDown == 0 // one dot a cell, as a flat line has; a series keeps the denser pattern
		}
		return along%dotPeriod == 0
	case chart.Sparse: // a dot in every other cell
		if flat {
			return along%(2*dotsAcross) == 0
		}
		return along%(2*dotsDown) == 0
	}
	return true
}

func asciiPen(stroke chart.Stroke) rune {
	return [...]rune{
		chart.Solid: '*', chart.Dashed: '-', chart.Dotted: '.', chart.Points: ':', chart.Sparse: '`',
	}[stroke]
}

func (c Canvas) plotDot(d dot, curve *chart.Curve) {
	here := c.at(d.x/dotsAcross, d.y/dotsDown)
	if here == nil {
		return
	}
	// A cell has one colour, so dots of another curve would be mistaken for this one's.
	// Series are equals, though, and neither may cut a gap in the other.
	crossing := here.Role >= chart.Series && curve.Role >= chart.Series
	covers := here.Role != curve.Role && curve.Stroke == chart.Solid && !crossing
	switch {
	case c.Theme.ASCII:
		here.glyph = asciiPen(curve.Stroke)
	case covers || !isBraille(here.glyph):
		here.glyph = braille | d.bit()
	default:
		here.glyph |= d.bit()
	}
	here.Style = As(curve.Role)
}
