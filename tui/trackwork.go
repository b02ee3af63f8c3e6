package tui

import (
	"maps"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// trackWork brings every track up to date for one scene.
type trackWork struct {
	job
	tracks *tracks // for use inside post only
	// immediate is the study for a keypress, and shown that for a pane that waits.
	immediate, shown *study.Study
	scene            scene.Scene
	// order lists the parameters, the selected one first.
	order []int
	known map[int]track
	// cycles are those found at the scene's values.
	cycles []dynamics.Cycle
	// changed says that something has been found since the last delivery.
	changed   bool
	delivered time.Time
	hurried   bool
}

func (w *trackWork) run() error {
	if len(w.order) == 0 {
		return nil
	}
	if err := w.runSelected(w.order[0]); err != nil || !sleep(w, settleTime) {
		return err
	}
	// What was found from other values is found again, as this value may show a branch of its own.
	if err := w.forEach(w.order, w.findBranches, w.immediate.At(study.Marks)); err != nil {
		return err
	}
	if err := w.forEach(w.order[:1], w.findCycles, w.immediate.At(study.Marks)); err != nil {
		return err
	}
	return w.forEach(w.order[1:], w.findCycles, w.immediate.At(study.Background))
}

// planarStates is the most that a flow can have and be sure to have no cascade.
const planarStates = 2

func (w *trackWork) runSelected(parameter int) error {
	const headStart = time.Millisecond // for the keypress's own run
	if w.known[parameter].diagram == nil && sleep(w, headStart) {
		if err := w.forEach(w.order[:1], w.findBranches, w.immediate); err != nil {
			return err
		}
	}
	// Following cycles takes longer than the gap between keys, so it starts early only where they show.
	cyclesShow := w.known[parameter].cycles != nil || w.scene.View == scene.Bifurcation
	if !w.hurried && (!cyclesShow || !sleep(w, keyRepeatTime)) {
		return w.Err()
	}
	// A cascade takes seconds, and the diagram can show the first branches meanwhile.
	if w.scene.View == scene.Bifurcation && !w.hurried && len(w.scene.Model.States) > planarStates {
		if err := w.forEach(w.order[:1], w.sketchCycles, w.shown); err != nil {
			return err
		}
	}
	return w.forEach(w.order[:1], w.findCycles, w.shown)
}

// deliveryInterval spaces the frames in which tracks appear. On a server, each is drawn for every visitor.
const deliveryInterval = 500 * time.Millisecond

// forEach does one step for some parameters, and delivers what it finds.
func (w *trackWork) forEach(parameters []int, find func(*study.Study, int) error, st *study.Study) error {
	defer w.deliver()
	w.delivered = time.Now()
	for _, parameter := range parameters {
		if err := find(st, parameter); err != nil {
			return err
		}
		if time.Since(w.delivered) > deliveryInterval {
			w.deliver()
		}
	}
	return nil
}

func (w *trackWork) deliver() {
	if !w.changed {
		return
	}
	w.changed = false
	w.delivered = time.Now()
	all, s, known, cycles := w.tracks, w.scene, maps.Clone(w.known), w.cycles
	w.post(func() {
		maps.Copy(all.byParameter, known)
		if cycles != nil {
			all.cycles = study.DistinctCycles(all.cyclesAt(s), cycles)
			all.cyclesOf = s
		}
	})
}

func (w *trackWork) keep(parameter int, t track) {
	w.known[parameter] = t
	w.changed = true
}

func (w *trackWork) findBranches(st *study.Study, parameter int) (err error) {
	old := w.known[parameter]
	if old.diagram != nil && w.scene.SameBut(old.scene) {
		return nil
	}
	t := track{scene: w.scene}
	t.diagram, err = st.Branches(w, w.scene, parameter)
	if err == nil && old.cycles != nil && w.wantsCycles(t) { // or they would vanish from the screen for a moment
		t, err = w.withCycles(st, t)
	}
	if err == nil {
		w.keep(parameter, t)
	}
	return err
}

// wantsCycles spares the search along a parameter that is not selected and has no Hopf point.
// A map's cycles show in its orbit diagram.
func (w *trackWork) wantsCycles(t track) bool {
	return !w.scene.Model.Discrete && (w.isSelected(t) || t.hasHopf())
}

func (w *trackWork) isSelected(t track) bool { return t.diagram.Sweep.Parameter == w.scene.Vary }

// withCycles follows the selected parameter's in full. The others get a sketch, as a chaotic model would
// otherwise keep a core busy for most of a minute after every key.
func (w *trackWork) withCycles(st *study.Study, t track) (_ track, err error) {
	follow := st.CycleBranches
	t.sketched = !w.isSelected(t)
	if t.sketched {
		follow = st.SketchedCycleBranches
	}
	t.cycles, err = follow(w, t.scene, t.diagram.Sweep.Parameter)
	return t, err
}

func (w *trackWork) sketchCycles(st *study.Study, parameter int) (err error) {
	t := w.known[parameter]
	if t.cycles != nil || !w.wantsCycles(t) {
		return nil
	}
	t.sketched = true
	t.cycles, err = st.SketchedCycleBranches(w, t.scene, parameter)
	if err == nil {
		w.keep(parameter, t)
	}
	return err
}

func (w *trackWork) findCycles(st *study.Study, parameter int) (err error) {
	t := w.known[parameter]
	if t.cycles == nil || t.sketched && w.isSelected(t) {
		if !w.wantsCycles(t) {
			return nil
		}
		t, err = w.withCycles(st, t)
		if err != nil {
			return err
		}
		w.keep(parameter, t)
	}
	solve := st.CyclesAt
	if t.sketched {
		solve = st.SketchedCyclesAt
	}
	here, err := solve(w, t.scene, parameter, w.scene.Values.Parameters[parameter])
	if more := study.DistinctCycles(w.cycles, compose.InReach(here)); len(more) > len(w.cycles) {
		w.cycles = more
		w.changed = true
	}
	return err
}
