package tui

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// explorer holds the run at the current values: the work that every keypress asks for.
type explorer struct {
	lane
	wanted scene.Scene
	run    *compose.Run
	// outcome and reached belong to run. They follow it when they take long.
	outcome *dynamics.Outcome
	reached []dynamics.Cycle
	// framed counts the tracks' cycles that run's frame has been checked against.
	framed int

	player lane
	played float64
}

func (m *model) syncRun() {
	e, s := &m.explore, m.scene
	previous := e.run
	if s.SameBut(e.wanted) && s.X == e.wanted.X && s.Y == e.wanted.Y && s.Preset == e.wanted.Preset {
		// Cycles are found after the run, which is framed again, once for each, if it cuts them off.
		if e.running || !m.fresh() || !s.SameBut(m.tracks.cyclesOf) || len(m.tracks.cycles) <= e.framed {
			return
		}
		if e.framed = len(m.tracks.cycles); m.overlay().Cycles == nil || !previous.Cuts(m.tracks.cycles) {
			return
		}
		previous = previous.Around(m.tracks.cycles)
	} else if e.framed = 0; previous != nil && !m.tracks.running && !previous.Scene.SameBut(m.tracks.cyclesOf) {
		previous = previous.Around(nil)
	}
	e.wanted = s
	m.holdFrame()
	m.start(&e.lane, func(j job) error {
		run, err := compose.NewRun(j, s, previous)
		if err != nil {
			return err
		}
		// The outcome usually comes at once, and then shares the run's frame.
		const patience = 3 * time.Millisecond
		quick, cancel := context.WithTimeout(j, patience)
		defer cancel()
		outcome, err := s.Model.Outcome(quick, s.Values, run.Trajectory)
		var once sync.Once
		deliver := func(outcome *dynamics.Outcome) {
			j.post(func() {
				once.Do(func() { m.receiveRun(run) })
				e.outcome = outcome
			})
		}
		if err != nil {
			deliver(nil)
			if err = j.turns.Take(j, func(ctx context.Context) (err error) {
				outcome, err = s.Model.Outcome(ctx, s.Values, run.Trajectory)
				return err
			}); err != nil {
				return err
			}
		}
		deliver(&outcome)
		if outcome.Kind == dynamics.OutcomeCycle && j.sleep(settleTime/4) {
			if cycle, ok := s.Model.CycleOf(s.Values, outcome); ok {
				j.post(func() { e.reached = []dynamics.Cycle{cycle} })
			}
		}
		return nil
	})
}

func (m *model) receiveRun(run *compose.Run) {
	m.explore.run, m.explore.reached = run, nil
	m.frame.holder.stop()
	// A selected equilibrium that has vanished is remembered, and selected again when it returns.
	if i := m.selected(); i >= 0 && (m.focus == nil || describe.Apart(m.focus, run.Equilibria.Points[i].State) < float64(len(m.focus))) {
		m.focus = run.Equilibria.Points[i].State
	}
}

// run returns the latest run if it is of the current model, even for older values.
func (m *model) run() *compose.Run {
	if run := m.explore.run; run != nil && run.Scene.Model == m.scene.Model {
		return run
	}
	return nil
}

// fresh reports whether the run on screen is for the current values.
func (m *model) fresh() bool { return m.run() != nil && m.run().Scene.SameBut(m.scene) }

// computing is the mark for a pane whose contents are not yet for the current values.
func computing(ready bool) string {
	if ready {
		return ""
	}
	return "computing"
}

// selected returns the index of the selected equilibrium, or -1.
func (m *model) selected() int {
	switch run := m.run(); {
	case run == nil:
		return -1
	case m.focus == nil:
		return run.Central
	default:
		return describe.Nearest(run.Equilibria.Points, m.focus)
	}
}

func (m *model) selectedState() []float64 {
	if i := m.selected(); i >= 0 {
		return m.run().Equilibria.Points[i].State
	}
	return nil
}

func (m *model) nextEquilibrium() {
	if i := m.selected(); i >= 0 {
		points := m.run().Equilibria.Points
		m.focus = points[(i+1)%len(points)].State
	}
}

// nextAxes steps through the pairs of states, or in the bifurcation view through the states.
func (m *model) nextAxes() {
	s, n := m.scene, len(m.scene.Model.States)
	switch {
	case n < 2:
		m.inform("This model has only one state.")
	case s.View == scene.Bifurcation:
		s.X++
	case n == 2:
		s.X, s.Y = s.Y, s.X
	case s.Y+1 < n && s.Y > s.X:
		s.Y++
	default:
		s.X = (s.X + 1) % (n - 1)
		s.Y = s.X + 1
	}
	m.scene = s.Tidy()
}

func (m *model) pin() {
	const most = 3
	if run := m.run(); run != nil && !slices.Contains(m.ghosts, run) {
		m.ghosts = append(slices.Clone(m.ghosts[max(0, len(m.ghosts)+1-most):]), run)
		m.inform("Pinned. Move a slider to compare; c clears the pins.")
	}
}

// play starts or stops a marker that moves along the trajectory.
func (m *model) play() {
	const frames, interval = 180, 33 * time.Millisecond
	e := &m.explore
	if e.played = 0; e.player.running {
		e.player.stop()
		return
	}
	m.start(&e.player, func(j job) error {
		for k := 1; k <= frames && j.sleep(interval); k++ {
			j.post(func() { e.played = float64(k%frames) / frames })
		}
		return nil
	})
}

func (m *model) overlay() compose.Overlay {
	o := compose.Overlay{Selected: m.selected(), Ghosts: m.ghosts, Played: m.explore.played}
	if m.fresh() {
		if outcome := m.explore.outcome; outcome != nil && compose.ShowsCycles(*outcome) {
			o.Cycles = m.cycles()
		}
		if m.scene.Basins && m.surveyIsCurrent() {
			o.Basins = m.surveys.basins
		}
	}
	return o
}
