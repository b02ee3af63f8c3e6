package compose

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// DiagramPin is a pin in a diagram over parameters.
type DiagramPin struct {
	Scene scene.Scene
	Index int
	Name  string
	// Distinct is false if it differs only in what the diagram varies, and so has the scene's own picture.
	Distinct bool
	PinResults

	// located reports whether the diagram shows where its varied parameters lie.
	located bool
}

// PinResults are what the scene's view needs at a pin. They are empty until computed.
type PinResults struct {
	Diagram *dynamics.Diagram
	Cycles  *dynamics.CycleDiagram
	Orbits  []dynamics.OrbitColumn
	dynamics.CurveDiagram
}

// DiagramPins returns the scene's pins, without results, for a diagram that varies some parameters.
func DiagramPins(s scene.Scene, varied ...int) []DiagramPin {
	pins := make([]DiagramPin, len(s.Pins))
	uses := map[string]int{}
	for i := range pins {
		name := s.PinName(i, varied...)
		pins[i] = DiagramPin{Scene: s.Pinned(i), Index: i, Name: name, Distinct: name != ""}
		uses[name]++
	}
	for i := range pins {
		if p := &pins[i]; !p.Distinct || uses[p.Name] > 1 {
			p.Name = cmp.Or(s.PinName(i), "pinned here")
			p.located = true
		}
	}
	return pins
}

// Ask computes the pin's results.
func (p DiagramPin) Ask(ctx context.Context, st *study.Study, detail study.Detail) (r PinResults, err error) {
	s := p.Scene
	if !p.Distinct {
		return r, nil
	}
	if s.View == scene.Regimes {
		r.CurveDiagram, err = st.Curves(ctx, s)
		return r, err
	}
	r.Diagram, err = st.Branches(ctx, s, s.Vary)
	switch {
	case err != nil:
	case ShowsOrbits(s):
		r.Orbits, err = st.Orbits(ctx, s, detail.OrbitColumns(), nil)
	default:
		r.Cycles, err = st.CycleBranches(ctx, s, s.Vary)
	}
	return r, err
}

// role starts past the colours of a diagram's own cycles and orbits.
func (p DiagramPin) role() chart.Role { return chart.SeriesRole(p.Index + 2) }

// tag bears the pin's number, which tells it from the others without colour. It has no place yet.
func (p DiagramPin) tag() chart.Mark {
	return chart.Mark{
		Name: p.Name, Label: strconv.Itoa(p.Index + 1), Role: p.role(), Symbol: chart.Tag,
		X: math.NaN(), Y: math.NaN(), Guide: true,
	}
}

// claimCurve makes a curve the pin's.
func (p DiagramPin) claimCurve(curve chart.Curve) chart.Curve {
	curve.Role = p.role()
	curve.Pin = p.Name
	return curve
}

// claimMark makes a mark the pin's. A letter gains the pin's number, as in H2.
func (p DiagramPin) claimMark(mark chart.Mark) chart.Mark {
	mark.Role = p.role()
	mark.Pin = p.Name
	mark.Pointed = false
	if mark.Symbol == chart.Letter {
		mark.Symbol = chart.Tag
		mark.Label += p.tag().Label
	}
	return mark
}

// addKey names the pin in the legend of a diagram over one parameter, with a line at its value if it is located.
func (p DiagramPin) addKey(c *chart.Chart) {
	tag := p.tag()
	if p.located {
		line := cursor(p.Scene, c.X, c.Y)
		line.Name = ""
		c.Curves = append(c.Curves, p.claimCurve(line))
		tag.X, tag.Y = line.X[0], c.Y.Min
	}
	c.Marks = append(c.Marks, tag)
}
