package tui

import (
	"context"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// session is what every part of an explorer shares: what the person has set, and the ways to
// answer them. Only Update and View touch it.
type session struct {
	Options
	*jobs
	// background is the study for a pane's work, which may wait its turn on a server.
	background *study.Study
	// saving counts the files being written.
	saving int
	// idle ends a visit. It is nil for a local user.
	idle *time.Timer

	width, height int
	theme         *theme.Theme

	scene   scene.Scene
	history []scene.Scene
	selection
	// draft is nil until the editor is opened on this model. typing says that it is open.
	draft  *draft
	typing bool

	notice notice
	// dialog, if set, gets the keys and is drawn on top.
	dialog dialog
	mouse  mouse
	// typeAhead holds keys that wait to be handled, and clipboard text that waits to be sent.
	typeAhead []tea.KeyPressMsg
	clipboard string
	// suspending says that the explorer is about to be suspended.
	suspending bool
}

// selection is what a person has chosen that neither a file nor undo keeps.
type selection struct {
	// slider is the selected one: parameters, then starts, then the time span.
	slider int
	// focus is the state of the selected equilibrium when it was last seen.
	focus []float64
	// pane is the enlarged one.
	pane   pane
	cursor compose.Cursor
	// precise asks for more work on each cell of a regime map.
	precise bool
	// paperTab is firstTab, or counts the built-in papers from 1. claim is the selected line of that tab.
	paperTab, claim int
	// tourStep indexes the model's tour.
	tourStep int
	// fitted is the latest fit, or nil.
	fitted *compose.Fitted
}

const outsideTour = -1

// notice replaces the status line until the next key.
type notice struct {
	text string
	role chart.Role
}

func newSession(ctx context.Context, options Options) *session {
	if options.Study == nil {
		options.Study = study.New(study.PersonalCache)
	}
	background := options.Study.At(study.Shown)
	if options.Teach != nil {
		options.Study = options.Study.At(study.Teacher)
		background = options.Study
	}
	s := &session{Options: options, background: background, theme: options.Terminal.Theme()}
	s.jobs = newJobs(ctx, s.fail)
	s.tourStep = outsideTour
	return s
}

func (s *session) inform(text string) { s.notice = notice{text, chart.Accent} }
func (s *session) warn(text string)   { s.notice = notice{text, chart.Warning} }
func (s *session) fail(err error)     { s.notice = notice{err.Error(), chart.Unstable} }

func (s *session) stillHere() {
	if s.idle != nil {
		s.idle.Reset(s.Visit.IdleLimit)
	}
}

// The smallest terminal that the panes fit.
const smallestWidth, smallestHeight = 60, 16

func (s *session) tooSmall() bool { return s.width < smallestWidth || s.height < smallestHeight }

// undoDepth is about ten sweeps of a slider from end to end.
const undoDepth = 1000

// change moves to a scene with other values, unless they lie outside the model's domain.
func (s *session) change(next scene.Scene) bool {
	if err := next.Model.Check(next.Values); err != nil {
		s.fail(err)
		return false
	}
	if s.scene.Model != nil && !next.Equal(s.scene) && !s.mouse.merging {
		s.history = append(s.history[max(0, len(s.history)-undoDepth):], s.scene)
	}
	s.show(next)
	return true
}

// show moves to a scene, and drops what belonged to the one before.
func (s *session) show(next scene.Scene) {
	if next.Written() != s.scene.Written() {
		s.dropDraft()
	}
	s.showKeepingDraft(next)
}

func (s *session) showKeepingDraft(next scene.Scene) {
	if next.AwaitsData() {
		next = s.Catalog.LoadData(next)
	}
	otherModel := next.Written() != s.scene.Written()
	if otherModel {
		s.tourStep = outsideTour
	}
	if otherModel || next.Preset != s.scene.Preset {
		s.focus = nil
		s.cursor.Shown = false
	}
	if otherModel || next.Vary != s.scene.Vary {
		s.slider = max(next.Vary, 0)
	}
	s.scene = next
}

// open moves to a model afresh. It asks first if that would lose typed text.
func (s *session) open(next scene.Scene) { s.openThen(next, func() {}) }

func (s *session) openThen(next scene.Scene, then func()) {
	move := func() {
		if s.change(next) {
			s.showFirstWarning()
			then()
		}
	}
	if next.Written() == s.scene.Written() {
		move()
		return
	}
	s.leaveDraft("Drop it, and open "+next.Model.Name+"?", move)
}

func (s *session) showFirstWarning() {
	if warnings := s.scene.Model.Warnings; len(warnings) > 0 {
		s.warn(warnings[0] + " (i lists all warnings)")
	}
	if fault := s.scene.DataFault(); fault != nil {
		s.warn(fault.Error())
	}
}

func (s *session) showView(v scene.View) {
	s.scene.View = v
	s.pane = allPanes
	if v != scene.Explore && s.scene.Vary >= 0 {
		s.slider = s.scene.Vary
	}
}

func (s *session) undo() {
	if len(s.history) == 0 {
		s.inform("Nothing to undo.")
		return
	}
	if previous := s.history[len(s.history)-1]; previous.Written() != s.scene.Written() {
		s.leaveDraft("Drop it, and go back to "+previous.Model.Name+"?", s.stepBack)
		return
	}
	s.stepBack()
}

func (s *session) stepBack() {
	previous := s.history[len(s.history)-1]
	s.history = s.history[:len(s.history)-1]
	if previous.Written() == s.scene.Written() {
		previous.View = s.scene.View
	}
	s.show(previous)
}

func (s *session) reset() {
	next := s.scene
	next.Values = next.Base()
	next.Zoom = nil
	s.change(next)
}

func (s *session) nextPreset() {
	all := s.scene.Model.Presets
	if len(all) == 0 {
		s.inform("This model has no presets; set blocks in its file would add some.")
		return
	}
	current := slices.IndexFunc(all, func(p dynamics.Preset) bool { return p.Name == s.scene.Preset })
	next := all[(current+1)%len(all)]
	next.Display.X, next.Display.Y = "", "" // the person's axes stay
	s.change(s.scene.WithPreset(next).OverData())
}
