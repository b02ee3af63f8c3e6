package compose

import (
	"math"
	"math/cmplx"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

// onBoundary is the relative distance from the boundary of stability within which dynamics calls
// an eigenvalue undecided.
const onBoundary = 1e-9

// Eigenvalues returns the complex plane with the boundary of stability: the imaginary axis, or
// for a map the unit circle.
func Eigenvalues(e dynamics.Equilibrium, discrete bool) chart.Chart {
	var c chart.Chart
	var re, im chart.Span
	for _, v := range e.Eigenvalues {
		re.Add(real(v))
		im.Add(imag(v))
		c.Marks = append(c.Marks, eigenvalueMark(v, discrete))
	}
	if discrete {
		re.Add(1)
		im.Add(1)
	}
	c.X = symmetricAxis(max(re.Size(), im.Size()/2), "Re")
	c.Y = symmetricAxis(im.Size(), "Im")
	boundary := chart.Curve{Role: chart.Faint, X: []float64{0, 0}, Y: []float64{c.Y.Min, c.Y.Max}}
	if discrete {
		boundary = unitCircle()
	}
	realAxis := chart.Curve{Role: chart.Frame, Stroke: chart.Dotted, X: []float64{c.X.Min, c.X.Max}, Y: []float64{0, 0}}
	c.Curves = []chart.Curve{realAxis, boundary}
	return c
}

func eigenvalueMark(v complex128, discrete bool) chart.Mark {
	outside := real(v)
	if discrete {
		outside = cmplx.Abs(v) - 1
	}
	stability := dynamics.Stable
	if math.Abs(outside) <= onBoundary*cmplx.Abs(v) {
		stability = dynamics.Undecided
	} else if outside > 0 {
		stability = dynamics.Unstable
	}
	mark := EquilibriumMark(dynamics.Equilibrium{Stability: stability})
	mark.Name = ""
	mark.X, mark.Y = real(v), imag(v)
	return mark
}

func unitCircle() chart.Curve {
	const sides = 48 // a corner is then within a dot of the circle
	circle := chart.Curve{Role: chart.Faint}
	for k := range sides + 1 {
		y, x := math.Sincos(2 * math.Pi * float64(k) / sides)
		extend(&circle, x, y)
	}
	return circle
}

func symmetricAxis(size float64, label string) chart.Axis {
	const tooSmallToDivide = 1e-290
	if size < tooSmallToDivide {
		size = 1
	}
	var span chart.Span
	span.Add(-size, size)
	return span.Axis(label)
}
