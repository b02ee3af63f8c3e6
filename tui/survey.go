package tui

import (
	"context"
	"fmt"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// survey holds a picture that takes thousands of runs, as it sharpens.
type survey[T any] struct {
	worker  worker
	request surveyRequest
	result  T
	// done is the share that is complete.
	done float64
}

// surveyRequest is what a survey depends on. Its zero value asks for nothing.
type surveyRequest struct {
	scene scene.Scene
	// varied lists the parameters that the survey sets itself.
	varied []int
	surveyShape
}

type surveyShape struct {
	detail  study.Detail
	sweeps  [2]dynamics.Sweep
	plane   study.Plane
	precise bool
}

// detail is the resolution that suits the terminal. A class has one for all, so that it shares every picture.
func (s *session) detail() study.Detail {
	const widestStandard = 150 // beyond this, a standard picture's cells show as blocks
	if s.width > widestStandard && s.Visit == nil && s.Teach == nil {
		return study.Fine
	}
	return study.Standard
}

func (s *survey[T]) answers(r surveyRequest) bool {
	return r.scene.Model != nil && r.surveyShape == s.request.surveyShape &&
		r.scene.SameBut(s.request.scene, r.varied...)
}

// ask starts the work for a request, unless it has been started.
func (s *survey[T]) ask(all *jobs, r surveyRequest, work func(context.Context, study.Watcher[T]) (T, error)) {
	if s.answers(r) {
		return
	}
	*s = survey[T]{worker: s.worker, request: r}
	all.start(&s.worker, func(j job) error {
		deliver := func(result T, done float64) {
			j.post(func() { s.result, s.done = result, done })
		}
		result, err := work(j, deliver)
		if err == nil {
			deliver(result, 1)
		}
		return err
	})
}

// setAside drops an unfinished survey. A complete one is kept for when its view returns.
func (s *survey[T]) setAside() {
	if s.done < 1 {
		s.worker.stop()
		s.request = surveyRequest{}
	}
}

func (s *survey[T]) interrupt() bool {
	wasBusy := s.worker.busy
	s.worker.stop()
	return wasBusy
}

// resultFor returns as much as is known for a request.
func (s *survey[T]) resultFor(r surveyRequest) (result T) {
	if s.answers(r) {
		return s.result
	}
	return result
}

// note is the mark on the pane of a survey that is not complete.
func (s *survey[T]) note(r surveyRequest) string {
	switch {
	case s.worker.busy || !s.answers(r):
		return fmt.Sprintf("computing %.0f%%", 100*s.done)
	case s.done < 1:
		return "stopped"
	}
	return ""
}
