package canvas

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
)

// dot is a position in braille dots, two across and four down in each cell.
type dot struct{ x, y int }

func (c Canvas) dotAt(share [2]float64) dot {
	return dot{int(1 + share[0]*float64(2*c.Width-2)), int(2 + (1-share[1])*float64(4*c.Height-4))}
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

// line patterns its dots by position along its main direction, so that short pieces join up evenly.
func (c Canvas) line(from, to [2]float64, curve *chart.Curve) {
	a, b := c.dotAt(from), c.dotAt(to)
	dx, dy := b.x-a.x, b.y-a.y
	steps := max(dx, -dx, dy, -dy)
	flat := math.Abs(to[0]-from[0])*float64(c.Width) >= 2*math.Abs(to[1]-from[1])*float64(c.Height)
	for k := range steps + 1 {
		d := b
		if k < steps {
			d = dot{a.x + int(math.Round(float64(k*dx)/float64(steps))), a.y + int(math.Round(float64(k*dy)/float64(steps)))}
		}
		along := d.y
		if flat {
			along = d.x
		}
		if c.Theme.ASCII || curve.Stroke == chart.Solid || curve.Stroke == chart.Dashed && along%4 < 2 || curve.Stroke == chart.Dotted && along%2 == 0 && (flat || along%4 == 0 || curve.Role >= chart.Series) {
			c.plotDot(d, curve)
		}
	}
}

func asciiPen(stroke chart.Stroke) rune {
	return [...]rune{chart.Solid: '*', chart.Dashed: '-', chart.Dotted: '.', chart.Points: ':'}[stroke]
}

func (c Canvas) plotDot(d dot, curve *chart.Curve) {
	here := c.at(d.x/2, d.y/4)
	if here == nil {
		return
	}
	if c.Theme.ASCII {
		here.glyph, here.Style = asciiPen(curve.Stroke), As(curve.Role)
		return
	}
	// A cell has one colour, so dots of another curve would be mistaken for this one's.
	if here.glyph&^0xff != braille || here.Role != curve.Role && curve.Stroke == chart.Solid {
		here.glyph = braille
	}
	here.glyph |= [2][4]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}[d.x%2][d.y%4]
	here.Style = As(curve.Role)
}
