package tui

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/words/number"
)

// holdBindings take hold of the pane, and then move it.
func (p *phasePane) holdBindings() []binding {
	if !p.held {
		return []binding{bind("v", "hold the plane, to pan or zoom", "", p.takeHold, "v")}
	}
	sideways := bindPair("←→", "pan the plane; also h l", "pan", p.panAlong(0), "left", "right", "h", "l")
	upright := bindPair("↑↓", "pan it; also k j", "pan", p.panAlong(1), "down", "up", "j", "k")
	if compose.InSpace(p.scene) {
		turn := func(direction int) { p.turn(float64(direction)*turnStep, 0) }
		tilt := func(direction int) { p.turn(0, float64(direction)*turnStep) }
		sideways = bindPair("←→", "turn the space; also h l", "turn", turn, sideways.keys...)
		upright = bindPair("↑↓", "tilt it; also k j", "tilt", tilt, upright.keys...)
	}
	return []binding{
		bind("v", "let go of it; also Esc", "let go", func() { p.held = false }, "v"),
		sideways,
		upright,
		bindPair("+ -", "zoom it", "zoom", p.zoom, "-", "+", "_", "="),
		bind("0", "frame the run again", "reset", p.resetFrame, "0"),
	}
}

// unshadowed leaves out each binding with a key that an earlier one has taken over.
func unshadowed(bindings []binding) []binding {
	var kept []binding
	var taken []string
	for _, b := range bindings {
		if !slices.ContainsFunc(b.keys, func(key string) bool { return slices.Contains(taken, key) }) {
			kept = append(kept, b)
			taken = append(taken, b.keys...)
		}
	}
	return kept
}

func (p *phasePane) takeHold() {
	if p.pane != allPanes {
		p.pane = mainPane
	}
	p.held = true
	if compose.InSpace(p.scene) {
		p.inform("The arrows turn the space.")
	} else {
		p.inform("The arrows pan the plot.")
	}
}

func (p *phasePane) resetFrame() {
	next := p.scene
	next.Frame = [2]dynamics.Range{}
	next.Turn = 0
	next.Tilt = 0
	p.change(next)
}

// axis returns one that is shown, or is about to be: keys may come faster than pictures.
func (p *phasePane) axis(side int) chart.Axis {
	a := p.run.latest().Plane[side]
	if chosen := p.scene.Frame[side]; chosen.Max > chosen.Min {
		a.Min, a.Max = chosen.Min, chosen.Max
		a.Log = a.Log && a.Min > 0
	}
	return a
}

func (p *phasePane) panAlong(side int) func(direction int) {
	return func(direction int) {
		if p.run.latest() == nil {
			return
		}
		frame := p.scene.Frame
		if p.scene.Y >= 0 { // the other axis stays, too, when a slider moves
			other := p.axis(1 - side)
			frame[1-side] = dynamics.Range{Min: other.Min, Max: other.Max}
		}
		frame[side] = movedAxis(p.axis(side), math.NaN(), 1, float64(direction)*panShare)
		p.setFrame(frame)
	}
}

// zoom closes in on the selected equilibrium if that is in view. A graph's height follows by itself.
func (p *phasePane) zoom(direction int) {
	if p.run.latest() == nil {
		return
	}
	var frame [2]dynamics.Range
	anchor := p.zoomAnchor()
	for side := range p.planeStates() {
		frame[side] = movedAxis(p.axis(side), anchor[side], zoomFactor(direction), 0)
	}
	p.setFrame(frame)
}

func (p *phasePane) planeStates() []int {
	if p.scene.Y < 0 {
		return []int{p.scene.X}
	}
	return []int{p.scene.X, p.scene.Y}
}

// zoomAnchor is the selected equilibrium's place, or NaN if it is out of view.
func (p *phasePane) zoomAnchor() (anchor [2]float64) {
	selected := p.run.selectedState()
	for side, state := range p.planeStates() {
		if a := p.axis(side); selected == nil || selected[state] < a.Min || selected[state] > a.Max {
			return [2]float64{math.NaN(), math.NaN()}
		}
		anchor[side] = selected[state]
	}
	return anchor
}

// movedAxis is moved for an axis that may be logarithmic.
func movedAxis(a chart.Axis, anchor, factor, shift float64) dynamics.Range {
	if !a.Log {
		return moved(dynamics.Range{Min: a.Min, Max: a.Max}, anchor, factor, shift)
	}
	exponents := dynamics.Range{Min: math.Log10(a.Min), Max: math.Log10(a.Max)}
	exponents = moved(exponents, math.Log10(anchor), factor, shift)
	// Two digits are round, and a narrow range needs one more for each tenfold zoom.
	digits := 2 + max(0, int(math.Ceil(-math.Log10(exponents.Max-exponents.Min))))
	return dynamics.Range{
		Min: number.Round(math.Pow(10, exponents.Min), digits),
		Max: number.Round(math.Pow(10, exponents.Max), digits),
	}
}

// A frame's ends and its width stay between these sizes, where the field can still be computed.
const smallestFrame, largestFrame = 1e-100, 1e100

func (p *phasePane) setFrame(frame [2]dynamics.Range) {
	for side, r := range frame {
		if r == (dynamics.Range{}) {
			continue
		}
		sized := r.Max-r.Min > smallestFrame && max(-r.Min, r.Max) < largestFrame
		underflows := p.axis(side).Log && r.Min < smallestFrame
		if !sized || underflows || tooNarrow(r) {
			p.inform("The plot goes no further that way.")
			return
		}
	}
	next := p.scene
	next.Frame = frame
	p.change(next)
}
