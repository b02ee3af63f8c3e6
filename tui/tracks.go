package tui

import (
	"math"
	"slices"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// How long the keys must rest before work that can wait begins.
const (
	// keyRepeatTime outlasts the gap between the repeats of a held key.
	keyRepeatTime = 50 * time.Millisecond
	// settleTime outlasts the gap between keys that are tapped.
	settleTime = 400 * time.Millisecond
)

// mostTracks bounds the background work on a model with very many parameters.
const mostTracks = 40

// track is what is known along one parameter. It stays valid while only that parameter moves.
type track struct {
	scene   scene.Scene
	diagram *dynamics.Diagram
	cycles  *dynamics.CycleDiagram // nil until they have been followed
	// sketched says that the cycles had only the small budget of a parameter that is not selected.
	sketched bool
}

func (t track) hasAllCycles() bool { return t.cycles != nil && !t.sketched }

func (t track) points() []dynamics.Bifurcation {
	if t.cycles == nil {
		return t.diagram.Points
	}
	return slices.Concat(t.diagram.Points, t.cycles.Points)
}

func (t track) caveats() []string {
	if t.cycles == nil {
		return t.diagram.Caveats
	}
	return slices.Concat(t.diagram.Caveats, t.cycles.Caveats)
}

func (t track) hasHopf() bool {
	return slices.ContainsFunc(t.diagram.Points, func(p dynamics.Bifurcation) bool { return p.Kind == dynamics.Hopf })
}

// isAt reports whether a value lies on a bifurcation, to the accuracy that it was located with.
func (t track) isAt(p dynamics.Bifurcation, value float64) bool {
	const relative, ofRange = 1e-9, 1e-12 // the second serves a point at zero
	sweep := t.diagram.Sweep
	return math.Abs(p.Value-value) <= relative*math.Abs(value)+ofRange*(sweep.Max-sweep.Min)
}

// tracks holds the bifurcations along each parameter's slider.
type tracks struct {
	*session
	worker      worker
	asked       scene.Scene
	byParameter map[int]track
	// cycles are those found on the tracks at the values of cyclesOf.
	cycles   []dynamics.Cycle
	cyclesOf scene.Scene
	// hurried says that a key waits for the selected track's cycles.
	hurried bool
}

// along returns a parameter's track, and whether it is valid for the current values.
func (all *tracks) along(parameter int) (track, bool) {
	t, s := all.byParameter[parameter], all.scene
	return t, t.diagram != nil && s.SameBut(t.scene, parameter) && t.diagram.Sweep == s.Sweep(parameter)
}

// orbitsAt returns the cycles at a scene's values, and any loop that its selected parameter stands on.
func (all *tracks) orbitsAt(s scene.Scene) []dynamics.Cycle {
	t := all.byParameter[s.Vary]
	if t.cycles == nil || !s.SameBut(t.scene, s.Vary) {
		return all.cyclesAt(s)
	}
	loops := compose.LoopsAt(t.cycles.Points, t.diagram.Sweep, s.Values.Parameters[s.Vary])
	return append(loops, all.cyclesAt(s)...)
}

func (all *tracks) cyclesAt(s scene.Scene) []dynamics.Cycle {
	if s.SameBut(all.cyclesOf) {
		return all.cycles
	}
	return nil
}

func (all *tracks) isAskedFor(s scene.Scene) bool {
	asked := all.asked
	return s.SameBut(asked) && s.Vary == asked.Vary && s.View == asked.View && s.Range(s.Vary) == asked.Range(s.Vary)
}

// ask computes the selected parameter's track at once, and the others when the keys rest.
func (all *tracks) ask() {
	s := all.scene
	if s.Vary < 0 || all.isAskedFor(s) && !all.hurried {
		return
	}
	if s.Model != all.asked.Model {
		all.byParameter = map[int]track{}
	}
	all.asked = s
	w := &trackWork{tracks: all, immediate: all.Study, shown: all.background, scene: s, known: map[int]track{}}
	w.hurried = all.hurried
	all.hurried = false
	for k := range min(len(s.Model.Parameters), mostTracks) {
		i := (s.Vary + k) % len(s.Model.Parameters)
		if t, valid := all.along(i); valid {
			w.known[i] = t
		}
		if s.Model.CheckSweep(s.Values, s.Sweep(i)) == nil {
			w.order = append(w.order, i)
		}
	}
	all.start(&all.worker, func(j job) error {
		w.job = j
		return w.run()
	})
}
