package tui

import (
	"context"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// model is one explorer. Only Update and View touch it; jobs send it closures through mail.
type model struct {
	Options
	ctx    context.Context
	cancel context.CancelCauseFunc
	jobs   sync.WaitGroup
	mail   chan func()
	idle   *time.Timer

	width, height int
	theme         *theme.Theme

	scene   scene.Scene
	history []scene.Scene
	// slider is the selected one: parameters, then starts, then the time span.
	slider int
	// focus is the state of the selected equilibrium when it was last seen.
	focus []float64
	// pane is the enlarged one.
	pane   pane
	ghosts []*compose.Run
	// precise asks for more work on each cell of the regime map.
	precise bool
	notice  notice
	// dialog, if set, gets the keys and is drawn on top.
	dialog dialog

	explore explorer
	tracks  tracks
	surveys surveys
	papers  paperView
	tour    tour
	class   class
	watcher watcher
	// saving counts the files being written.
	saving int
	mouse  mouse
	frame  frame
}

// notice replaces the status line until the next key.
type notice struct {
	text string
	role chart.Role
}

func (m *model) inform(text string) { m.notice = notice{text, chart.Accent} }
func (m *model) warn(text string)   { m.notice = notice{text, chart.Warning} }
func (m *model) fail(err error)     { m.notice = notice{err.Error(), chart.Unstable} }

func newModel(ctx context.Context, options Options) *model {
	m := &model{Options: options, mail: make(chan func(), 16), theme: options.Terminal.Theme()}
	m.ctx, m.cancel = context.WithCancelCause(ctx)
	m.tour.step = -1
	if options.Scene.Model == nil {
		m.openPicker()
	} else {
		m.open(options.Scene)
	}
	m.joinClass()
	if options.Banner != "" {
		m.inform(options.Banner)
	}
	return m
}

// close stops every job and waits for it.
func (m *model) close() {
	m.cancel(nil)
	m.jobs.Wait()
}

func (m *model) Init() tea.Cmd {
	m.sync()
	if m.Terminal.MayAskBackground() {
		return tea.Batch(m.listen, tea.RequestBackgroundColor)
	}
	return m.listen
}

func (m *model) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	var command tea.Cmd
	switch message := message.(type) {
	case letter:
		message()
		command = m.listen
	case tea.WindowSizeMsg:
		m.width, m.height = message.Width, message.Height
		m.frame.text = ""
	case tea.BackgroundColorMsg:
		if m.Terminal.MayAskBackground() {
			m.Terminal.Dark = message.IsDark()
			m.theme = m.Terminal.Theme()
		}
	case tea.KeyPressMsg, tea.PasteMsg, tea.MouseMsg:
		command = m.input(message)
	}
	m.sync()
	return m, command
}

func (m *model) input(message tea.Msg) (command tea.Cmd) {
	m.stillHere()
	before := m.scene
	switch message := message.(type) {
	case tea.KeyPressMsg:
		command = m.press(message)
	case tea.PasteMsg:
		if m.dialog != nil {
			m.dialog.paste(m, message)
		}
	case tea.MouseMsg:
		m.point(message)
	}
	if m.scene.Model != nil && (!m.scene.SameBut(before) || m.scene.View != before.View) {
		m.goOwnWay()
	}
	return command
}

func (m *model) stillHere() {
	if m.idle != nil {
		m.idle.Reset(m.Visit.IdleLimit)
	}
}

// sync starts whatever jobs the scene now needs.
func (m *model) sync() {
	if m.scene.Model == nil {
		return
	}
	m.syncRun()
	m.syncTracks()
	m.syncSurvey()
	m.syncPapers()
	m.syncWatcher()
	m.publish()
}

// change moves to a scene with other values, unless they lie outside the model's domain.
func (m *model) change(next scene.Scene) bool {
	if err := next.Model.Check(next.Values); err != nil {
		m.fail(err)
		return false
	}
	const remembered = 1000
	if m.scene.Model != nil && !next.Equal(m.scene) && !m.mouse.merging {
		m.history = append(m.history[max(0, len(m.history)-remembered):], m.scene)
	}
	m.show(next)
	return true
}

// show moves to a scene, and drops what belonged to the one before.
func (m *model) show(next scene.Scene) {
	if next.Model != m.scene.Model {
		m.ghosts, m.tour.step, m.slider = nil, -1, max(next.Vary, 0)
		m.explore.player.stop()
		m.explore.played, m.tracks.jump = 0, 0
	}
	if next.Model != m.scene.Model || next.Preset != m.scene.Preset {
		m.focus = nil
	}
	if next.Vary != m.scene.Vary {
		m.slider = max(next.Vary, 0)
	}
	m.scene = next
}

// open moves to a model afresh.
func (m *model) open(next scene.Scene) {
	if m.change(next) && len(next.Model.Warnings) > 0 {
		m.warn(next.Model.Warnings[0] + " (i lists all warnings)")
	}
}

func (m *model) undo() {
	if len(m.history) == 0 {
		m.inform("Nothing to undo.")
		return
	}
	previous := m.history[len(m.history)-1]
	if m.history = m.history[:len(m.history)-1]; previous.Model == m.scene.Model {
		previous.View = m.scene.View
	}
	m.show(previous)
}

func (m *model) reset() {
	next := m.scene
	next.Values, next.Zoom = next.Base(), nil
	m.change(next)
}

func (m *model) nextPreset() {
	presets := m.scene.Model.Presets
	if len(presets) == 0 {
		m.inform("This model has no presets; set blocks in its file would add some.")
		return
	}
	next := 0
	for i, p := range presets {
		if p.Name == m.scene.Preset {
			next = (i + 1) % len(presets)
		}
	}
	p := presets[next]
	p.Display.X, p.Display.Y = "", ""
	m.change(m.scene.WithPreset(p))
}
