package tui

import (
	"context"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// liveRun holds the run at the current values: the work that every keypress asks for.
type liveRun struct {
	*session
	tracks *tracks
	worker worker
	asked  scene.Scene
	shown  *compose.Run
	// adopted is the teacher's run whose axes were last taken over.
	adopted *compose.Run
	// outcome and reached belong to shown. They follow it when they take long.
	outcome  *dynamics.Outcome
	reached  []dynamics.Cycle
	ensemble ensemble
}

// outcomePatience is how long a finished run waits for its outcome. That is sought meanwhile, and usually
// shares the run's frame.
const outcomePatience = time.Millisecond

func sameFraming(a, b scene.Scene) bool {
	sameAxes := a.X == b.X && a.Y == b.Y && a.Look == b.Look
	return sameComparison(a, b) && a.Preset == b.Preset && a.SamePins(b) && sameAxes
}

func (r *liveRun) isFramedFor(s scene.Scene) bool {
	return r.shown != nil && sameFraming(r.shown.Scene, s)
}

func (r *liveRun) ask() {
	switch {
	case !sameFraming(r.scene, r.asked):
		r.compute(r.axesToKeep())
	case r.cutsOffACycle():
		r.compute(r.shown.Around(r.tracks.orbitsAt(r.scene)))
	}
}

// adoptAxes frames the run as another explorer's is, which may be nil.
func (r *liveRun) adoptAxes(other *compose.Run) {
	if other != nil && (other != r.adopted || !sameFraming(r.scene, r.asked)) {
		r.adopted = other
		r.compute(other)
	}
}

// axesToKeep is the last run, without the cycles it was framed round if they have since ceased to exist.
func (r *liveRun) axesToKeep() *compose.Run {
	if r.shown != nil && !r.tracks.worker.busy && r.tracks.orbitsAt(r.shown.Scene) == nil {
		return r.shown.Around(nil)
	}
	return r.shown
}

// cutsOffACycle reports whether the run must be framed again, for cycles that were found after it.
func (r *liveRun) cutsOffACycle() bool {
	return !r.worker.busy && r.showsCycles() && r.shown.Cuts(r.tracks.orbitsAt(r.scene))
}

func (r *liveRun) compute(previous *compose.Run) {
	s, immediate, background := r.scene, r.Study, r.background
	r.asked = s
	r.start(&r.worker, func(j job) error {
		run, outcome, err := runWithQuickOutcome(j, immediate, s, previous)
		if err != nil {
			return err
		}
		if outcome == nil {
			j.post(func() { r.receive(run, nil) })
			slow, err := background.Outcome(j, s)
			if err != nil {
				return err
			}
			outcome = &slow
		}
		j.post(func() { r.receive(run, outcome) })
		if outcome.Kind == dynamics.OutcomeCycle && sleep(j, keyRepeatTime) {
			reached, err := immediate.ReachedCycle(j, s)
			if err != nil {
				return err
			}
			j.post(func() { r.reached = reached })
		}
		// The window holds still while a slider moves. Once the keys rest, one that shows nothing gives way.
		if !run.WindowSuits() && sleep(j, settleTime) {
			j.post(func() { r.compute(run.WithoutWindow()) })
		}
		return nil
	})
}

// runWithQuickOutcome seeks the outcome beside the equilibria, and gives it up if it would delay the picture.
func runWithQuickOutcome(
	ctx context.Context, st *study.Study, s scene.Scene, previous *compose.Run,
) (*compose.Run, *dynamics.Outcome, error) {
	quick, giveUp := context.WithCancel(ctx)
	defer giveUp()
	found := make(chan *dynamics.Outcome, 1)
	go func() {
		defer close(found)
		if outcome, err := st.Outcome(quick, s); err == nil {
			found <- &outcome
		}
	}()
	run, err := compose.NewRun(ctx, st, s, previous)
	select {
	case outcome := <-found:
		return run, outcome, err
	case <-time.After(outcomePatience):
		return run, nil, err
	}
}

func (r *liveRun) receive(run *compose.Run, outcome *dynamics.Outcome) {
	r.shown = run
	r.outcome = outcome
	r.reached = nil
	state := r.selectedState()
	if state == nil {
		return
	}
	// A selected equilibrium that has vanished is remembered, and selected again when it returns.
	if r.focus == nil || describe.Apart(r.focus, state) < float64(len(state)) {
		r.focus = state
	}
}

// latest returns the latest run if it is of the current model, even for older values.
func (r *liveRun) latest() *compose.Run {
	if r.shown != nil && r.shown.Scene.Model == r.scene.Model {
		return r.shown
	}
	return nil
}

// fresh reports whether the run on screen is for the current values.
func (r *liveRun) fresh() bool { return r.shown != nil && r.shown.Scene.SameBut(r.scene) }

// selected returns the index of the selected equilibrium, or -1.
func (r *liveRun) selected() int {
	switch run := r.latest(); {
	case run == nil:
		return -1
	case r.focus == nil:
		return run.Central
	}
	return describe.Nearest(r.shown.Equilibria.Points, r.focus)
}

func (r *liveRun) selectedState() []float64 {
	if i := r.selected(); i >= 0 {
		return r.shown.Equilibria.Points[i].State
	}
	return nil
}

func (r *liveRun) selectNext() {
	if run := r.latest(); run != nil && len(run.Equilibria.Points) > 0 {
		points := run.Equilibria.Points
		r.focus = points[(r.selected()+1)%len(points)].State
	}
}

// cycles returns those known at the current values.
func (r *liveRun) cycles() []dynamics.Cycle {
	return study.DistinctCycles(r.reached, r.tracks.orbitsAt(r.scene))
}

func (r *liveRun) showsCycles() bool {
	return r.fresh() && r.outcome != nil && compose.ShowsCycles(*r.outcome)
}

func (r *liveRun) overlay() compose.Overlay {
	o := compose.Overlay{Selected: r.selected(), Cursor: r.cursor}
	if r.showsCycles() {
		o.Cycles = r.cycles()
	}
	return o
}
