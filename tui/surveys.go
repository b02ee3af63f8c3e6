package tui

import (
	"context"
	"fmt"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// surveyKind names the pictures that take thousands of runs. A view shows at most one.
type surveyKind int

const (
	noSurvey surveyKind = iota
	orbitSurvey
	regimeSurvey
	basinSurvey
)

// surveyKey is what a survey depends on, besides the values that it does not itself vary.
type surveyKey struct {
	kind          surveyKind
	columns, rows int
	sweeps        [2]dynamics.Sweep
	states        [2]int
	plane         [2]chart.Axis
	precise       bool
}

type surveys struct {
	lane
	key   surveyKey
	scene scene.Scene
	// done is the share that is complete.
	done float64

	orbits  []dynamics.OrbitColumn
	regimes *dynamics.Survey
	curves  []dynamics.Curve
	basins  *compose.Basins
}

func (m *model) showsOrbits() bool { return m.scene.Model.Discrete || m.scene.Peaks }

func (m *model) wantedSurvey() (key surveyKey, varied []int) {
	s := m.scene
	switch {
	case m.tooSmall():
	case s.View == scene.Bifurcation && s.Vary >= 0 && m.showsOrbits():
		return surveyKey{kind: orbitSurvey, columns: min(2*(m.width-24), 600), sweeps: [2]dynamics.Sweep{s.Sweep(s.Vary)}, states: [2]int{s.X}}, []int{s.Vary}
	case s.View == scene.Regimes && s.Versus >= 0:
		columns, rows := m.regimeGrid()
		return surveyKey{kind: regimeSurvey, precise: m.precise, columns: columns, rows: rows, sweeps: [2]dynamics.Sweep{s.Sweep(s.Vary), s.Sweep(s.Versus)}}, []int{s.Vary, s.Versus}
	case s.View == scene.Explore && s.Basins && s.Y >= 0 && m.fresh():
		run := m.run()
		return surveyKey{kind: basinSurvey, columns: min(m.width, 73), rows: min(m.height, 41), states: [2]int{run.Scene.X, run.Scene.Y}, plane: run.Plane}, nil
	}
	return surveyKey{}, nil
}

func (m *model) surveyIsCurrent() bool {
	key, varied := m.wantedSurvey()
	return key == m.surveys.key && m.scene.SameBut(m.surveys.scene, varied...)
}

// surveyNote is the mark on the pane of a survey that is not complete.
func (m *model) surveyNote() string {
	switch all := &m.surveys; {
	case all.running || !m.surveyIsCurrent():
		return fmt.Sprintf("computing %.0f%%", 100*all.done)
	case all.done < 1:
		return "stopped"
	}
	return ""
}

func (m *model) syncSurvey() {
	all, s, run := &m.surveys, m.scene, m.run()
	key, _ := m.wantedSurvey()
	if key.kind == noSurvey {
		// A complete survey is kept for when its view returns.
		if all.done < 1 {
			all.stop()
			all.key = key
		}
		return
	}
	if m.surveyIsCurrent() {
		return
	}
	*all = surveys{lane: all.lane, key: key, scene: s}
	m.start(&all.lane, func(j job) error {
		// The coarse picture is cheap and comes at once; each finer one waits its turn.
		return j.turns.Stages(j, func(ctx context.Context, wait func()) error {
			progress := func(done float64, apply func()) {
				j.post(func() {
					all.done = done
					apply()
				})
				if done < 1 {
					wait()
				}
			}
			switch key.kind {
			case orbitSurvey:
				return surveyOrbits(ctx, s, key, all, progress)
			case regimeSurvey:
				return surveyRegimes(ctx, s, key, all, progress)
			}
			deliver := func(b *compose.Basins) { progress(shareDone(b.Survey), func() { all.basins = b }) }
			basins, err := run.Basins(ctx, key.columns, key.rows, deliver)
			if err == nil {
				deliver(basins)
			}
			return err
		})
	})
}

func shareDone(s *dynamics.Survey) float64 { return 1 / float64(s.Spacing*s.Spacing) }

func surveyOrbits(ctx context.Context, s scene.Scene, key surveyKey, all *surveys, progress func(float64, func())) error {
	columns, err := s.Model.Orbits(ctx, s.Values, key.sweeps[0], dynamics.OrbitOptions{Columns: key.columns, State: s.X, Progress: func(known []dynamics.OrbitColumn) {
		progress(float64(len(known))/float64(key.columns), func() { all.orbits = known })
	}})
	if err == nil {
		progress(1, func() { all.orbits = columns })
	}
	return err
}

func surveyRegimes(ctx context.Context, s scene.Scene, key surveyKey, all *surveys, progress func(float64, func())) error {
	x, y := key.sweeps[0], key.sweeps[1]
	var curves []dynamics.Curve
	var curveErr error
	traced := false
	deliver := func(survey *dynamics.Survey) {
		known := curves
		progress(shareDone(survey), func() { all.regimes, all.curves = survey, known })
		if !traced {
			curves, curveErr = s.Model.Curves(ctx, s.Values, x, y)
			traced = true
		}
	}
	survey, err := s.Model.Regimes(ctx, s.Values, x, y, dynamics.SurveyOptions{Columns: key.columns, Rows: key.rows, Precise: key.precise, Progress: deliver})
	if err != nil {
		return err
	}
	deliver(survey)
	return curveErr
}
