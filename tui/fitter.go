package tui

import (
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// fitter moves the sliders to the values that fit the data best. All its moves are one step for undo.
type fitter struct {
	*session
	worker worker
	// reached is the scene as the fit under way last left it.
	reached scene.Scene
}

// improvementPause lets each better run be computed and seen before the next replaces it.
const improvementPause = 60 * time.Millisecond

func (f *fitter) bindings() []binding {
	if f.scene.Observed() == nil {
		return nil
	}
	return []binding{bind("F", "fit to the data; Esc stops", "fit", f.fit, "F")}
}

func (f *fitter) fit() {
	if f.worker.busy {
		return
	}
	from, st := f.scene, f.background
	f.reached = from
	moved := false
	moveTo := func(v dynamics.Values) {
		next := f.scene.WithFitted(v)
		if moved {
			f.scene = next
		} else {
			moved = f.change(next)
		}
		f.reached = f.scene
	}
	f.start(&f.worker, func(j job) error {
		fit, err := st.Fit(j, from, func(best *dynamics.Fit, _ float64) {
			j.post(func() { moveTo(best.Values) })
			sleep(j, improvementPause)
		})
		if err != nil {
			return err
		}
		j.post(func() {
			moveTo(fit.Values)
			f.fitted = &compose.Fitted{Fit: fit, Scene: f.scene}
			f.announce()
		})
		return nil
	})
}

// announce gives the result in a view that does not show it.
func (f *fitter) announce() {
	if f.scene.View == scene.Fit {
		return
	}
	text := describe.Fit(f.scene, f.fitted.Fit)
	if !f.fitted.Converged || len(f.fitted.Notes) > 0 {
		f.warn(text + " Press 5 for its notes.")
		return
	}
	f.inform(text + " 5 has the estimates, and u undoes.")
}

// ask gives way to a person who changes something meanwhile.
func (f *fitter) ask() {
	if f.worker.busy && !sameComparison(f.scene, f.reached) {
		f.worker.stop()
	}
}

func sameComparison(a, b scene.Scene) bool {
	return a.SameBut(b) && a.Data == b.Data && a.Fitting == b.Fitting
}

func (f *fitter) interrupt() bool {
	if !f.worker.busy {
		return false
	}
	f.worker.stop()
	f.warn("Stopped before it converged. The sliders hold the best values so far, and u undoes.")
	return true
}

// lastFit is the latest fit of this model to these data, or nil. current says that the sliders are still at it.
func (s *session) lastFit() (fit *dynamics.Fit, current bool) {
	f := s.fitted
	if f == nil || f.Scene.Model != s.scene.Model || f.Scene.Data != s.scene.Data {
		return nil, false
	}
	at := f.Scene
	at.Values.Time = s.scene.Values.Time // a fit depends on neither
	at.Values.Seed = s.scene.Values.Seed
	return f.Fit, sameComparison(at, s.scene)
}

// misfitText says how far the run on screen is from the data, if there are any.
func (r *liveRun) misfitText() string {
	switch run := r.latest(); {
	case run == nil || run.Scene.Data != r.scene.Data:
	case run.MisfitFault != nil:
		return "No RSS: " + run.MisfitFault.Error() + "."
	case run.Misfit != nil:
		return describe.Misfit(run.Scene, run.Misfit)
	}
	return ""
}
