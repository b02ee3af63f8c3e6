package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

const (
	// A curve is taken at outlinePoints places, about a cell apart, and every tagStride-th may bear its tag.
	outlinePoints, tagStride = 48, 3
	// ampleRoom is the distance, in shares of the axes, at which a tag is clear of anything.
	ampleRoom = 0.12
)

// tagger puts tags on the curves of a chart, where they can be taken for no other curve's.
type tagger struct {
	*chart.Chart
	outlines [][][2]float64
}

// newTagger is for a chart that has all its curves.
func newTagger(c *chart.Chart) tagger {
	t := tagger{Chart: c}
	for i := range c.Curves {
		t.outlines = append(t.outlines, outline(c, &c.Curves[i]))
	}
	return t
}

// outline returns evenly spread places on the visible part of a curve, in shares of the axes.
func outline(c *chart.Chart, curve *chart.Curve) [][2]float64 {
	if curve.Guide {
		return nil // it may move with a slider, and tags should not
	}
	if curve.Stroke == chart.Points {
		return cloudOutline(c, curve)
	}
	segments := make([][2][2]float64, 0, len(curve.X))
	total := 0.0
	for i := 1; i < len(curve.X); i++ {
		if from, to, visible := chart.Clip(c.Share(curve, i-1), c.Share(curve, i)); visible {
			segments = append(segments, [2][2]float64{from, to})
			total += separation(from, to)
		}
	}
	places := make([][2]float64, 0, outlinePoints)
	spacing := total / outlinePoints
	next := spacing / 2
	for _, segment := range segments {
		from, to := segment[0], segment[1]
		length := separation(from, to)
		for ; next < length; next += spacing {
			share := next / length
			places = append(places, [2]float64{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])})
		}
		next -= length
	}
	return places
}

// cloudOutline takes one of a cloud's points from each cell of a coarse grid.
func cloudOutline(c *chart.Chart, cloud *chart.Curve) [][2]float64 {
	const cells = 24
	var taken [cells + 1][cells + 1]bool
	var places [][2]float64
	for i := range cloud.X {
		p := c.Share(cloud, i)
		if p[0] != chart.Clamp(p[0]) || p[1] != chart.Clamp(p[1]) {
			continue
		}
		if cell := &taken[int(p[0]*cells)][int(p[1]*cells)]; !*cell {
			*cell = true
			places = append(places, p)
		}
	}
	return places
}

func separation(a, b [2]float64) float64 {
	dx, dy := a[0]-b[0], a[1]-b[1]
	return math.Sqrt(dx*dx + dy*dy)
}

// add puts a mark on a curve, where it has the most room. A curve that is out of sight gets none.
func (t tagger) add(curve int, mark chart.Mark) {
	mostRoom := -1.0
	for k := 0; k < len(t.outlines[curve]); k += tagStride {
		place := t.outlines[curve][k]
		if room := t.room(curve, place); room > mostRoom {
			mostRoom = room
			mark.X, mark.Y = t.X.At(place[0]), t.Y.At(place[1])
		}
	}
	if mostRoom >= 0 {
		t.Marks = append(t.Marks, mark)
	}
}

// room rates a place by its distances from the edges, from other curves and, above all, from other labels.
func (t tagger) room(curve int, place [2]float64) float64 {
	fromEdges := min(ampleRoom, place[0], 1-place[0], place[1], 1-place[1])
	fromCurves, fromLabels := ampleRoom, ampleRoom
	for other, places := range t.outlines {
		for k := 0; other != curve && k < len(places); k++ {
			fromCurves = min(fromCurves, separation(place, places[k]))
		}
	}
	for _, mark := range t.Marks {
		if at, inside := t.Locate(mark); inside && mark.Label != "" {
			fromLabels = min(fromLabels, separation(place, [2]float64{at.X, at.Y}))
		}
	}
	return fromEdges/2 + fromCurves + 2*fromLabels
}

// addPinTags puts each pin's number on its curves.
func addPinTags(c *chart.Chart, pins []DiagramPin) {
	if len(pins) == 0 {
		return
	}
	t := newTagger(c)
	for _, p := range pins {
		for i, curve := range c.Curves {
			if curve.Pin == p.Name {
				t.add(i, p.tag())
			}
		}
	}
}

// NumberPinnedRuns gives each pinned run in a chart of the scene's run the colour and number that its pin has
// in diagrams. A figure has the room to tell them apart so.
func NumberPinnedRuns(c *chart.Chart, s scene.Scene) {
	pins := DiagramPins(s)
	for _, p := range pins {
		names := []string{p.Name, "pinned " + p.Name, "pinned"}
		i := slices.IndexFunc(c.Curves, func(curve chart.Curve) bool { return slices.Contains(names, curve.Name) })
		if i >= 0 {
			c.Curves[i] = p.claimCurve(c.Curves[i])
			c.Curves[i].Name = ""
		}
		c.Marks = append(c.Marks, p.tag())
	}
	addPinTags(c, pins)
}
