package tui

import (
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// points are those of codimension two on the map, as far as it is known. Negative ones count only if all are.
func (v *regimesView) points() []dynamics.PlanePoint {
	all := v.regimes.resultFor(v.request()).Points
	inReach := slices.DeleteFunc(slices.Clone(all), func(p dynamics.PlanePoint) bool { return p.Negative })
	if len(inReach) == 0 {
		return all
	}
	return inReach
}

func (v *regimesView) cursorValues() [2]float64 {
	s := v.scene
	return [2]float64{s.Values.Parameters[s.Vary], s.Values.Parameters[s.Versus]}
}

// pointUnderCursor indexes points, or is -1.
func (v *regimesView) pointUnderCursor(points []dynamics.PlanePoint) int {
	return slices.IndexFunc(points, func(p dynamics.PlanePoint) bool { return p.Values == v.cursorValues() })
}

func (v *regimesView) pointBinding() binding {
	b := bind("e", "next point where curves meet", "", v.nextPoint, "e")
	if len(v.points()) > 0 {
		b.hint = "next point"
	}
	return b
}

// nextPoint moves the cursor to the next point to its right, and from the last to the first.
func (v *regimesView) nextPoint() {
	points := v.points()
	if len(points) == 0 {
		v.inform(v.whyNoPoint())
		return
	}
	next := v.pointUnderCursor(points) + 1
	if next == 0 {
		next = slices.IndexFunc(points, func(p dynamics.PlanePoint) bool { return p.Values[0] >= v.cursorValues()[0] })
	}
	p, s := points[max(next, 0)%len(points)], v.scene
	if v.change(s.WithParameter(s.Vary, p.Values[0]).WithParameter(s.Versus, p.Values[1])) {
		v.focus = p.State
	}
}

func (v *regimesView) whyNoPoint() string {
	switch known := v.regimes.resultFor(v.request()); {
	case v.regimes.done < 1:
		return "No such point is known yet, as the map is not complete."
	case known.Unsearched:
		return describe.Sentence(known.Caveats[0])
	case len(known.Caveats) > 0:
		return "No point of codimension two was found, but the search is incomplete."
	}
	return "No point of codimension two was found on this map."
}

func (v *regimesView) status() notice {
	if v.scene.Versus < 0 {
		return v.explorer.status()
	}
	points := v.points()
	i := v.pointUnderCursor(points)
	if i < 0 {
		return v.explorer.status()
	}
	p := points[i]
	x, y := number.Short(p.Values[0], placeDigits), number.Short(p.Values[1], placeDigits)
	text := fmt.Sprintf(
		"On the %s point at (%s, %s). %s",
		describe.PlanePointName(p),
		x,
		y,
		describe.PlaneMeaning(p.Kind),
	)
	return notice{text: text}
}
