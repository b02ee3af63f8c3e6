package tui

import (
	"math"
	"slices"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/study"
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
}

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
}

// along returns a parameter's track, and whether it is valid for the current values.
func (all *tracks) along(parameter int) (track, bool) {
	t, s := all.byParameter[parameter], all.scene
	return t, t.diagram != nil && s.SameBut(t.scene, parameter) && t.diagram.Sweep == s.Sweep(parameter)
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
	if s.Vary < 0 || all.isAskedFor(s) {
		return
	}
	if s.Model != all.asked.Model {
		all.byParameter = map[int]track{}
	}
	all.asked = s
	w := trackWork{tracks: all, immediate: all.Study, background: all.background, scene: s, known: map[int]track{}}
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

// trackWork brings every track up to date for one scene.
type trackWork struct {
	job
	tracks                *tracks // for use inside post only
	immediate, background *study.Study
	scene                 scene.Scene
	// order lists the parameters, the selected one first.
	order []int
	known map[int]track
}

func (w trackWork) run() error {
	if len(w.order) == 0 {
		return nil
	}
	if err := w.runSelected(w.order[0]); err != nil || !w.sleep(settleTime) {
		return err
	}
	// What was found from other values is found again, as this value may show a branch of its own.
	for _, i := range w.order {
		if err := w.findBranches(w.background, i); err != nil {
			return err
		}
	}
	for _, i := range w.order {
		if err := w.findCycles(i); err != nil {
			return err
		}
	}
	return nil
}

func (w trackWork) runSelected(parameter int) error {
	const headStart = time.Millisecond // for the keypress's own run
	if w.known[parameter].diagram == nil && w.sleep(headStart) {
		if err := w.findBranches(w.immediate, parameter); err != nil {
			return err
		}
	}
	// Following cycles takes longer than the gap between keys, so it starts early only where they show.
	pause := settleTime
	if w.known[parameter].cycles != nil || w.scene.View == scene.Bifurcation {
		pause = keyRepeatTime
	}
	if !w.sleep(pause) {
		return w.Err()
	}
	return w.findCycles(parameter)
}

func (w trackWork) findBranches(st *study.Study, parameter int) (err error) {
	old := w.known[parameter]
	if old.diagram != nil && w.scene.SameBut(old.scene) {
		return nil
	}
	t := track{scene: w.scene}
	t.diagram, err = st.Branches(w, w.scene, parameter)
	if err == nil && old.cycles != nil && w.wantsCycles(t) { // or they would vanish from the screen for a moment
		t.cycles, err = st.CycleBranches(w, w.scene, parameter)
	}
	if err == nil {
		w.deliver(parameter, t)
	}
	return err
}

// wantsCycles spares the search along a parameter that is not selected and has no Hopf point.
func (w trackWork) wantsCycles(t track) bool {
	isHopf := func(p dynamics.Bifurcation) bool { return p.Kind == dynamics.Hopf }
	return t.diagram.Sweep.Parameter == w.scene.Vary || slices.ContainsFunc(t.diagram.Points, isHopf)
}

func (w trackWork) findCycles(parameter int) (err error) {
	t := w.known[parameter]
	if t.cycles == nil {
		if !w.wantsCycles(t) {
			return nil
		}
		t.cycles, err = w.background.CycleBranches(w, t.scene, parameter)
		if err != nil {
			return err
		}
		w.deliver(parameter, t)
	}
	here, err := w.background.CyclesAt(w, t.scene, parameter, w.scene.Values.Parameters[parameter])
	if here != nil {
		w.post(func() {
			w.tracks.cycles = study.DistinctCycles(w.tracks.cyclesAt(w.scene), here)
			w.tracks.cyclesOf = w.scene
		})
	}
	return err
}

func (w trackWork) deliver(parameter int, t track) {
	w.known[parameter] = t
	w.post(func() { w.tracks.byParameter[parameter] = t })
}
