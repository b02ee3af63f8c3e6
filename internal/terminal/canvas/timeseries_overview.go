package canvas

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

// Overview draws a whole run as a strip between its first and last time, with the window in brackets.
// In a single row it shows the run's levels as bars, and in more the run itself. It returns the strip.
func (c Canvas) Overview(o *chart.Overview, window chart.Axis) Area {
	last := c.Height - 1
	left := c.Text(0, last, " "+tickLabel(o.Time.Min)+" ", As(chart.Faint))
	right := c.TextRight(last, " "+tickLabel(o.Time.Max)+" ", As(chart.Faint))
	strip := c.Part(left+1, 0, right-left-2, c.Height)
	if strip.Width < 2 {
		return Area{}
	}
	from := cellOf(chart.Clamp(o.Time.Share(window.Min)), strip.Width)
	to := cellOf(chart.Clamp(o.Time.Share(window.Max)), strip.Width)
	roleAt := func(x int) chart.Role {
		if x >= from && x <= to {
			return chart.Faint
		}
		return chart.Frame
	}
	c.Part(left, 0, right-left, c.Height).Clear()
	switch {
	case o.Steps.X != nil && !c.Theme.ASCII && (c.Height > 1 || isLevel(o.Level)):
		strip.steps(&o.Steps, roleAt)
	case c.Height == 1 || c.Theme.ASCII:
		strip.Part(0, last, strip.Width, 1).bars(o.Level, roleAt)
	default:
		strip.envelope(o, roleAt)
	}
	for y := range c.Height {
		c.Set(left+from, y, '[', Bold(chart.Accent))
		c.Set(left+to+2, y, ']', Bold(chart.Accent))
	}
	return Area{Rectangle: strip.Bounds(), X: o.Time, Y: chart.Axis{Max: 1}}
}

// isLevel reports whether most bars would be about as high as the highest, and so make a solid block.
func isLevel(levels []float64) bool {
	const high = 2.0 / 3 // the two tallest of six bars
	return slices.Sorted(slices.Values(levels))[len(levels)/2] > high
}

// steps draws a map's values as dots, in which a cycle shows as rows and chaos as a scatter.
func (c Canvas) steps(steps *chart.Curve, roleAt func(x int) chart.Role) {
	for k, share := range steps.X {
		if !math.IsNaN(steps.Y[k]) {
			at := dot{cellOf(share, dotsAcross*c.Width), cellOf(1-chart.Clamp(steps.Y[k]), dotsDown*c.Height)}
			c.plotDot(at, &chart.Curve{Role: roleAt(at.x / dotsAcross)})
		}
	}
}

// binsUnder returns the values that fall in one of count equal parts.
func binsUnder(values []float64, part, count int) []float64 {
	first := part * len(values) / count
	return values[first:max(first+1, (part+1)*len(values)/count)]
}

func (c Canvas) bars(levels []float64, roleAt func(x int) chart.Role) {
	glyphs := []rune("▁▂▃▄▅▆")
	if c.Theme.ASCII {
		glyphs = []rune("_.-=#")
	}
	for x := range c.Width {
		if level := slices.Max(binsUnder(levels, x, c.Width)); !math.IsNaN(level) {
			c.Set(x, 0, glyphs[cellOf(chart.Clamp(level), len(glyphs))], As(roleAt(x)))
		}
	}
}

func (c Canvas) envelope(o *chart.Overview, roleAt func(x int) chart.Role) {
	across, down := dotsAcross*c.Width, dotsDown*c.Height
	for x := range across {
		low, high := slices.Min(binsUnder(o.Low, x, across)), slices.Max(binsUnder(o.High, x, across))
		if math.IsNaN(low + high) {
			continue
		}
		pen := chart.Curve{Role: roleAt(x / dotsAcross)}
		for y := cellOf(1-chart.Clamp(high), down); y <= cellOf(1-chart.Clamp(low), down); y++ {
			c.plotDot(dot{x, y}, &pen)
		}
	}
}
