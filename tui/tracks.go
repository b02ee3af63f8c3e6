package tui

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// settleTime is how long the keys must rest before work that can wait begins.
const settleTime = 400 * time.Millisecond

// track is what is known along one parameter. It stays valid while only that parameter moves.
type track struct {
	scene   scene.Scene
	diagram *dynamics.Diagram
	cycles  *dynamics.CycleDiagram // nil until they have been followed
}

type tracks struct {
	lane
	wanted      scene.Scene
	byParameter map[int]track
	// cycles are those found on the tracks at the values of cyclesOf.
	cycles   []dynamics.Cycle
	cyclesOf scene.Scene
	// jump counts the presses of ] less those of [ that wait for their track.
	jump int
}

func (t track) validFor(s scene.Scene, parameter int) bool {
	return t.diagram != nil && s.SameBut(t.scene, parameter) && t.diagram.Sweep == s.Sweep(parameter)
}

func (m *model) track(parameter int) (track, bool) {
	t := m.tracks.byParameter[parameter]
	return t, t.validFor(m.scene, parameter)
}

func (t track) points() []dynamics.Bifurcation {
	if t.cycles == nil {
		return t.diagram.Points
	}
	return slices.Concat(t.diagram.Points, t.cycles.Points)
}

// syncTracks computes the selected parameter's track at once, and the others when the keys rest.
func (m *model) syncTracks() {
	s, all := m.scene, &m.tracks
	if s.Vary < 0 || s.SameBut(all.wanted) && s.Vary == all.wanted.Vary && s.View == all.wanted.View && s.Range(s.Vary) == all.wanted.Range(s.Vary) {
		return
	}
	if s.Model != all.wanted.Model {
		all.byParameter = map[int]track{}
	}
	all.wanted = s
	const most = 40
	known := map[int]track{}
	var order []int
	for k := range min(len(s.Model.Parameters), most) {
		i := (s.Vary + k) % len(s.Model.Parameters)
		if t, valid := m.track(i); valid {
			known[i] = t
		}
		if s.Model.CheckSweep(s.Values, s.Sweep(i)) == nil {
			order = append(order, i)
		}
	}
	m.start(&all.lane, func(j job) error {
		w := trackWork{job: j, model: m, scene: s, known: known}
		return w.run(order)
	})
}

type trackWork struct {
	job
	model *model // for use inside post only
	scene scene.Scene
	known map[int]track
}

func (w trackWork) run(order []int) error {
	if len(order) == 0 {
		return nil
	}
	// The keypress's own run goes first.
	if first := order[0]; w.known[first].diagram == nil {
		if !w.sleep(time.Millisecond) {
			return nil
		}
		if err := w.findBranches(w, first); err != nil {
			return err
		}
	}
	// Following cycles takes longer than the gap between keys, so it starts early only where they show.
	pause := settleTime
	if w.known[order[0]].cycles != nil || w.scene.View == scene.Bifurcation {
		pause /= 8
	}
	if !w.sleep(pause) {
		return nil
	}
	if err := w.turns.Take(w, func(ctx context.Context) error { return w.findCycles(ctx, order[0]) }); err != nil || !w.sleep(settleTime) {
		return err
	}
	// What was found from other values is found again, as this value may show a branch of its own.
	for _, step := range []func(context.Context, int) error{w.findBranches, w.findCycles} {
		for _, i := range order {
			if err := w.turns.Take(w, func(ctx context.Context) error { return step(ctx, i) }); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w trackWork) findBranches(ctx context.Context, i int) (err error) {
	t, s := w.known[i], w.scene
	if t.diagram != nil && s.SameBut(t.scene) {
		return nil
	}
	fresh := track{scene: s}
	if fresh.diagram, err = s.Model.Bifurcations(ctx, s.Values, s.Sweep(i)); err != nil {
		return err
	}
	if t.cycles != nil { // or they would vanish from the screen for a moment
		if fresh.cycles, err = w.follow(ctx, i, fresh.diagram); err != nil {
			return err
		}
	}
	w.deliver(i, fresh)
	return nil
}

func (w trackWork) follow(ctx context.Context, i int, d *dynamics.Diagram) (*dynamics.CycleDiagram, error) {
	s := w.scene
	if s.Model.Discrete || i != s.Vary && !slices.ContainsFunc(d.Points, func(p dynamics.Bifurcation) bool { return p.Kind == dynamics.Hopf }) {
		return nil, nil //nolint:nilnil // there is nothing to follow
	}
	return s.Model.FollowCycles(ctx, s.Values, d)
}

func (w trackWork) findCycles(ctx context.Context, i int) (err error) {
	t, s := w.known[i], w.scene
	if t.cycles == nil {
		if t.cycles, err = w.follow(ctx, i, t.diagram); err != nil || t.cycles == nil {
			return err
		}
		w.deliver(i, t)
	}
	if here := t.cycles.At(s.Values.Parameters[i]); here != nil {
		w.post(func() {
			all := &w.model.tracks
			if !s.SameBut(all.cyclesOf) {
				all.cycles, all.cyclesOf = nil, s
			}
			all.cycles = compose.DistinctCycles(all.cycles, here)
		})
	}
	return nil
}

func (w trackWork) deliver(i int, t track) {
	w.known[i] = t
	w.post(func() {
		w.model.tracks.byParameter[i] = t
		w.model.jump(0)
	})
}

// cycles returns those known at the current values.
func (m *model) cycles() []dynamics.Cycle {
	if m.scene.SameBut(m.tracks.cyclesOf) {
		return compose.DistinctCycles(m.explore.reached, m.tracks.cycles)
	}
	return m.explore.reached
}

// isAt reports whether a value lies on a bifurcation, to the accuracy that it was located with.
func isAt(p dynamics.Bifurcation, value float64, sweep dynamics.Sweep) bool {
	return math.Abs(p.Value-value) <= 1e-9*math.Abs(value)+1e-12*(sweep.Max-sweep.Min)
}

// jump moves the selected parameter by a number of bifurcations, as soon as its track is known.
func (m *model) jump(count int) {
	i := m.scene.Vary
	if m.tracks.jump += count; m.tracks.jump == 0 {
		return
	}
	if m.slider != i && m.scene.View == scene.Explore || i < 0 || m.scene.Model.Parameters[i].Integer {
		m.tracks.jump = 0
		m.inform("Only a continuous parameter has bifurcations to jump to.")
		return
	}
	t, known := m.track(i)
	for known && m.tracks.jump != 0 {
		direction, value := math.Copysign(1, float64(m.tracks.jump)), m.scene.Values.Parameters[i]
		m.tracks.jump -= int(direction)
		ahead := slices.DeleteFunc(slices.Clone(t.points()), func(p dynamics.Bifurcation) bool {
			return (p.Value-value)*direction < 0 || isAt(p, value, t.diagram.Sweep)
		})
		if len(ahead) == 0 {
			m.tracks.jump = 0
			m.inform("No further bifurcation of " + m.scene.Model.Parameters[i].Name + " that way on the slider.")
			return
		}
		next := describe.NearestPoint(ahead, value)
		if m.change(m.scene.WithParameter(i, next.Value)) && next.Period == 0 {
			m.focus = next.State
		}
		m.goOwnWay()
	}
}
