package arc

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Unit returns v with length one, in weighted units.
func Unit(v, weights []float64) []float64 {
	return linalg.Moved(make([]float64, len(v)), 1/length(v, weights), v)
}

// Across returns the part of v that is perpendicular to along, with length one, in weighted units.
func Across(v, along, weights []float64) []float64 {
	return Unit(perpendicular(v, along, weights), weights)
}

// perpendicular is a Gram-Schmidt step: v less its projection on along.
func perpendicular(v, along, weights []float64) []float64 {
	return linalg.Moved(v, -projection(v, along, weights), along)
}

// projection is the multiple of along that lies nearest to v.
func projection(v, along, weights []float64) float64 {
	return inner(v, along, weights) / inner(along, along, weights)
}

func inner(a, b, weights []float64) float64 {
	sum := 0.0
	for i, w := range weights {
		sum += (a[i] / w) * (b[i] / w)
	}
	return sum
}

func length(a, weights []float64) float64 { return math.Sqrt(inner(a, a, weights)) }

func distance(a, b, weights []float64) float64 { return length(difference(a, b), weights) }

func difference(a, b []float64) []float64 { return linalg.Moved(a, -1, b) }

func opposite(v []float64) []float64 { return difference(make([]float64, len(v)), v) }

// axis is the unit vector along unknown i.
func axis(weights []float64, i int) []float64 {
	direction := make([]float64, len(weights))
	direction[i] = weights[i]
	return direction
}

// parameter is a point's last unknown.
func parameter(z []float64) float64 { return z[len(z)-1] }
