package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// status says what the run does, and where the selected parameter stands among its bifurcations.
func (e *explorer) status() notice {
	if e.fitter.worker.busy {
		return notice{"Fitting; Esc stops. " + e.run.misfitText(), chart.Warning}
	}
	if !e.run.fresh() {
		return notice{"computing…", chart.Warning}
	}
	if e.sliders.jump.count != 0 {
		return notice{"Looking for the next bifurcation: computing…", chart.Warning}
	}
	if text := e.sliders.loopText(); text != "" {
		return notice{text: text}
	}
	ending := describe.Sentence(describe.Ending(e.run.shown.Trajectory.Ending))
	sentences := []string{
		e.run.misfitText(), e.run.ensembleText(), e.run.outcomeText(), ending,
		e.run.bistabilityText(), e.sliders.bifurcationText(),
	}
	return notice{text: strings.Join(withoutBlanks(sentences), " ")}
}

func (r *liveRun) outcomeText() string {
	if r.outcome == nil {
		return "The long run: computing…"
	}
	return describe.Outcome(r.scene.Model, r.scene.Values, *r.outcome, r.shown.Equilibria.Points)
}

func (r *liveRun) bistabilityText() string {
	stableCycle := func(c dynamics.Cycle) bool { return c.Stability == dynamics.Stable }
	stablePoint := func(e dynamics.Equilibrium) bool {
		return e.Stability == dynamics.Stable && !e.Negative && e.Period == 0
	}
	if slices.ContainsFunc(r.cycles(), stableCycle) && slices.ContainsFunc(r.shown.Equilibria.Points, stablePoint) {
		return "A stable equilibrium and a stable cycle coexist."
	}
	return ""
}

// loopText names a loop that the selected parameter is on, and says what it means. On it, a run's outcome hangs
// on the last digit, and tells less.
func (all *sliders) loopText() string {
	s := all.scene
	t, known := all.tracks.along(s.Vary)
	if !known {
		return ""
	}
	for _, p := range t.points() {
		if compose.IsOnLoop(p, t.diagram.Sweep, s.Values.Parameters[s.Vary]) {
			return fmt.Sprintf("On the %s point at %s = %s. %s", describe.FullPointName(p, false),
				s.Model.Parameters[s.Vary].Name, number.Short(p.Value, placeDigits), describe.LoopMeaning(s.Model, p))
		}
	}
	return ""
}

// placeDigits are those that a paper gives a bifurcation.
const placeDigits = 6

// bifurcationText names the bifurcation that the selected parameter is on, has just crossed, or is nearest to.
func (all *sliders) bifurcationText() string {
	s := all.scene
	t, known := all.tracks.along(s.Vary)
	if !known || len(t.points()) == 0 {
		return ""
	}
	name := func(p dynamics.Bifurcation) string { return describe.FullPointName(p, s.Model.Discrete) }
	place := func(p dynamics.Bifurcation) string {
		return fmt.Sprintf(" at %s = %s.", s.Model.Parameters[s.Vary].Name, number.Short(p.Value, 4))
	}
	value := s.Values.Parameters[s.Vary]
	nearest := describe.NearestPoint(describe.Foremost(t.points()), value)
	if t.isAt(nearest, value) {
		return "On the " + name(nearest) + " point" + place(nearest)
	}
	if crossed := all.justCrossed(t); len(crossed) > 0 {
		nearest = describe.NearestPoint(crossed, value)
		return "Crossed the " + name(nearest) + " point" + place(nearest)
	}
	nearest.Criticality = ""
	return describe.Capital(name(nearest)) + place(nearest)
}

func (all *sliders) justCrossed(t track) []dynamics.Bifurcation {
	s, step := all.scene, all.lastStep
	if !s.SameBut(step.to) || s.Vary != step.to.Vary {
		return nil
	}
	return slices.DeleteFunc(describe.Foremost(t.points()), func(p dynamics.Bifurcation) bool {
		return (p.Value-step.from)*(p.Value-s.Values.Parameters[s.Vary]) >= 0 || t.isAt(p, step.from)
	})
}
