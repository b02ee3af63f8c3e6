package tui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// sliders is the pane of sliders, and the keys that move them.
type sliders struct {
	*session
	tracks *tracks
	run    *liveRun
	// lastStep is the selected parameter's latest move, which may have crossed a bifurcation.
	lastStep struct {
		from float64
		to   scene.Scene
	}
	jump jump
}

// jump counts the presses of ] less those of [ that wait for their track.
type jump struct {
	count  int
	from   scene.Scene
	slider int
}

func (all *sliders) bindings() []binding {
	choose := func(direction int) { all.choose(all.slider + direction) }
	return []binding{
		bindPair("↑↓", "choose a slider; also k j", "choose", choose, "up", "down", "k", "j"),
		bindPair("←→", "step it; also h l", "adjust", all.stepper(all.slider, normalStep), "left", "right", "h", "l"),
		all.coarseBinding(all.slider),
		all.fineBinding(all.slider),
		bind("Enter", "type an exact value", "", all.typeValue, "enter"),
		bindPair("[ ]", "jump to a bifurcation", "jump", all.startJump, "[", "]"),
		bind("e", "next equilibrium", "", all.run.selectNext, "e"),
	}
}

func (all *sliders) coarseBinding(i int) binding {
	step := all.stepper(i, coarseStep)
	return bindPair("H L", "coarse step; also with Shift", "", step, "shift+left", "shift+right", "H", "L")
}

func (all *sliders) fineBinding(i int) binding {
	return bindPair(", .", "fine step", "", all.stepper(i, fineStep), ",", ".")
}

func (all *sliders) choose(i int) {
	all.slider = wrapped(i, sliderCount(all.scene))
	if s := all.scene; all.slider < len(s.Model.Parameters) {
		s.Vary = all.slider
		all.scene = s.Tidy()
	}
}

// stepper returns the action that steps a slider.
func (all *sliders) stepper(i int, size float64) func(direction int) {
	return func(direction int) {
		s := sliderOf(all.scene, i)
		next := s.stepped(direction, size)
		if next == s.value {
			all.inform(s.Name + " is at the end of its slider; Enter types any value.")
			return
		}
		all.set(i, next)
	}
}

func (all *sliders) set(i int, value float64) {
	before := sliderOf(all.scene, i).value
	if all.change(withSlider(all.scene, i, value)) && i == all.scene.Vary {
		all.notice = notice{}
		all.lastStep.from = before
		all.lastStep.to = all.scene
	}
}

// pickWith makes a plot's axes set sliders: the first across, and any second one up.
func (all *sliders) pickWith(plot canvas.Area, indices ...int) {
	all.mouse.onPick(plot, func(x, y float64) {
		s := all.scene
		for k, value := range []float64{x, y}[:len(indices)] {
			if sliderOf(s, indices[k]).Integer {
				value = math.Round(value)
			}
			s = withSlider(s, indices[k], value)
		}
		all.change(s)
	})
}

func (all *sliders) typeValue() {
	i := all.slider
	s := sliderOf(all.scene, i)
	all.dialog = &prompt{
		session: all.session,
		input:   newField(""),
		label:   s.Name + " =",
		hint:    "now " + number.Exact(s.value) + "; Enter sets it, Esc cancels",
		accept: func(text string) {
			value, err := number.Parse(text)
			if err != nil {
				all.fail(err)
				return
			}
			all.set(i, value)
		},
	}
}

func (all *sliders) startJump(direction int) {
	s := all.scene
	if all.slider != s.Vary && s.View == scene.Explore || s.Vary < 0 || s.Model.Parameters[s.Vary].Integer {
		all.inform("Only a continuous parameter has bifurcations to jump to.")
		return
	}
	t, known := all.tracks.along(s.Vary)
	all.tracks.hurried = all.jump.count == 0 && (!known || !t.hasAllCycles())
	all.jump = jump{count: all.jump.count + direction, from: s, slider: all.slider}
}

// finishJump moves the selected parameter as soon as its track is known. Any other move calls the jump off.
func (all *sliders) finishJump() {
	from := all.jump.from
	if !all.scene.SameBut(from) || all.scene.Vary != from.Vary || all.slider != all.jump.slider {
		all.jump = jump{}
	}
	t, known := all.tracks.along(all.scene.Vary)
	if !known {
		return
	}
	// The cycles from a Hopf point may end before the next point of the equilibria.
	cyclesMayCome := !t.hasAllCycles() && t.hasHopf() && (all.tracks.hurried || all.tracks.worker.busy)
	if all.jump.count != 0 && cyclesMayCome {
		return
	}
	direction := cmp.Compare(all.jump.count, 0)
	for range all.jump.count * direction {
		all.jumpOnce(t, direction)
	}
	all.jump = jump{}
}

// noJump says why there is no bifurcation to jump to.
func noJump(parameter string, t track) string {
	switch caveats := t.caveats(); {
	case t.diagram.Unsearched && strings.Contains(caveats[0], "not searched"):
		return describe.Sentence(caveats[0])
	case t.diagram.Unsearched:
		return "Here bifurcations are not searched for: " + caveats[0] + "."
	case len(caveats) > 0:
		return "No further bifurcation of " + parameter + " was found that way, but the search is incomplete."
	}
	return "No further bifurcation of " + parameter + " that way on the slider."
}

func (all *sliders) jumpOnce(t track, direction int) {
	i := all.scene.Vary
	value := all.scene.Values.Parameters[i]
	ahead := slices.DeleteFunc(describe.Foremost(t.points()), func(p dynamics.Bifurcation) bool {
		return cmp.Compare(p.Value, value) != direction || t.isAt(p, value)
	})
	if len(ahead) == 0 {
		all.inform(noJump(all.scene.Model.Parameters[i].Name, t))
		return
	}
	next := describe.NearestPoint(ahead, value)
	if all.change(all.scene.WithParameter(i, next.Value)) && next.Period == 0 && next.Loop == nil {
		all.focus = next.State
	}
}
