package compose

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
)

// Two curves need a close-up if they nowhere part by more than mostCrowded of the axes, the height of a label.
// Below sameCurve, they differ only by the chords that they are drawn with.
const sameCurve, mostCrowded = 1e-4, 0.03

// closeUpReach is half the width of a close-up, in multiples of the distance between its curves.
const closeUpReach = 1.5

// CloseUp magnifies the place where pins' curves part most from a regime map's own, if they are too near it
// everywhere to be told apart. It outlines that place on the map.
func CloseUp(regimes *chart.Chart) (closeUp chart.Chart, needed bool) {
	centre, spread := widestCrowding(regimes)
	if spread < sameCurve {
		return closeUp, false
	}
	reach := closeUpReach * spread
	closeUp = chart.Chart{X: around(regimes.X, centre[0], reach), Y: around(regimes.Y, centre[1], reach)}
	closeUp.Curves = regimes.Curves
	tags := newTagger(&closeUp)
	for i, curve := range closeUp.Curves {
		for _, mark := range regimes.Marks {
			if mark.Name == curve.Whole() && mark.Pin == curve.Pin {
				tags.add(i, mark)
				break
			}
		}
	}
	x, y := closeUp.X, closeUp.Y
	regimes.Curves = append(regimes.Curves, chart.Curve{
		Name: "close-up", Role: chart.Accent, Guide: true,
		X: []float64{x.Min, x.Max, x.Max, x.Min, x.Min},
		Y: []float64{y.Min, y.Min, y.Max, y.Max, y.Min},
	})
	return closeUp, true
}

// around returns the part of an axis that reaches either way from a share of it, shifted to lie within it.
func around(a chart.Axis, share, reach float64) chart.Axis {
	share = min(max(share, reach), 1-reach)
	return chart.Axis{Label: a.Label, Min: a.At(share - reach), Max: a.At(share + reach)}
}

// widestCrowding returns where on the chart's own curves, and by how much, a crowded pin's curve parts most.
func widestCrowding(c *chart.Chart) (centre [2]float64, spread float64) {
	for _, own := range c.Curves {
		for _, pinned := range c.Curves {
			if own.Pin != "" || pinned.Pin == "" || own.Name != pinned.Name {
				continue
			}
			if place, distance := farthestFrom(c, &own, &pinned); distance > spread && distance < mostCrowded {
				centre, spread = place, distance
			}
		}
	}
	return centre, spread
}

// farthestFrom returns the place on a curve that is farthest from another: the directed Hausdorff distance.
func farthestFrom(c *chart.Chart, curve, other *chart.Curve) (farthest [2]float64, distance float64) {
	for _, place := range outline(c, curve) {
		nearest := math.Inf(1)
		for i := 1; i < len(other.X); i++ {
			nearest = min(nearest, distanceToSegment(place, c.Share(other, i-1), c.Share(other, i)))
		}
		if nearest > distance {
			farthest, distance = place, nearest
		}
	}
	return farthest, distance
}

func distanceToSegment(p, a, b [2]float64) float64 {
	dx, dy := b[0]-a[0], b[1]-a[1]
	if dx == 0 && dy == 0 {
		return separation(p, a)
	}
	along := chart.Clamp(((p[0]-a[0])*dx + (p[1]-a[1])*dy) / (dx*dx + dy*dy))
	return separation(p, [2]float64{a[0] + along*dx, a[1] + along*dy})
}
