package tui

import (
	"fmt"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// ensemble holds many runs of a noisy model. The last stays on screen while the next is computed.
type ensemble struct {
	worker worker
	// of is the run that shown sums up the like of, and asked the one that the worker was started for.
	shown, of, asked *compose.Run
}

func (e *ensemble) ask(s *session, run *compose.Run) {
	if run == nil || s.scene.Runs == 0 {
		e.worker.stop()
		*e = ensemble{worker: e.worker}
		return
	}
	if run == e.asked || run.Scene.Runs == 0 {
		return
	}
	e.asked = run
	previous, st := e.shown, s.background
	s.start(&e.worker, func(j job) error {
		deliver := func(runs *dynamics.Ensemble, _ float64) {
			summed := run.WithEnsemble(runs, previous)
			j.post(func() { e.shown, e.of = summed, run })
		}
		runs, err := st.Ensemble(j, run.Scene, 0, deliver)
		if err == nil {
			deliver(runs, 1)
		}
		return err
	})
}

// seriesRun is the run whose time series are drawn, with the mark for its pane: the ensemble, if there is one.
func (r *liveRun) seriesRun() (run *compose.Run, note string) {
	e := &r.ensemble
	note = computing(r.fresh() && !e.worker.busy)
	isStale := e.of != r.shown && !e.worker.busy && r.fresh() // its work failed
	if e.shown == nil || e.shown.Scene.Model != r.scene.Model || isStale {
		return r.shown, note
	}
	return e.shown, note
}

// ensembleText says what happens in the runs of an ensemble, once they are all known.
func (r *liveRun) ensembleText() string {
	if e := &r.ensemble; e.shown != nil && e.of == r.shown && !e.worker.busy {
		return describe.Ensemble(r.scene.Model, e.shown.Ensemble)
	}
	return ""
}

// seriesTitle says which runs of a noisy model are shown.
func seriesTitle(run *compose.Run) string {
	switch s := run.Scene; {
	case run.Ensemble != nil:
		return fmt.Sprintf("Median and middle 90 %% of %d runs, seed %d", run.Ensemble.Runs, s.Values.Seed)
	case s.Model.Noisy:
		return fmt.Sprint("Time series, seed ", s.Values.Seed)
	}
	return "Time series"
}

func (s *session) noiseBindings() []binding {
	if !s.scene.Model.Noisy {
		return nil
	}
	return []binding{
		bind("N", "draw the noise from the next seed", "noise", s.nextSeed, "N"),
		bind("R", "many runs, or one", "runs", s.toggleRuns, "R"),
	}
}

func (s *session) nextSeed() {
	next := s.scene
	next.Values.Seed++
	s.change(next)
}

func (s *session) toggleRuns() {
	if s.scene.Runs == 0 {
		s.scene.Runs = scene.UsualRuns
	} else {
		s.scene.Runs = 0
	}
}
