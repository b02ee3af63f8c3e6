package tui

import (
	"context"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// model is the root of one explorer. It routes events to the parts, and puts their drawings together.
type model struct {
	*explorer
	views   []view
	class   class
	watcher watcher
	saver   saver
	editor  editor
	frame   frame
	pacer   pacer
	// painter, if set, shows the frames in place of Bubble Tea.
	painter *painter
}

func newModel(ctx context.Context, options Options) *model {
	s := newSession(ctx, options)
	m := &model{explorer: newExplorer(s), watcher: watcher{session: s}}
	m.class = class{explorer: m.explorer}
	m.views = newViews(m.explorer)
	m.saver = saver{explorer: m.explorer}
	m.editor = editor{session: s, save: m.saver.ask}
	if options.Scene.Model == nil {
		openPicker(s)
	} else {
		s.open(options.Scene)
	}
	m.class.join()
	if options.Banner != "" {
		s.inform(options.Banner)
	}
	return m
}

// shownIndex is the place of the scene's view among the views.
func (m *model) shownIndex() int {
	return slices.IndexFunc(m.views, func(v view) bool { return v.name() == m.scene.View })
}

func (m *model) shown() view { return m.views[m.shownIndex()] }

func (m *model) Init() tea.Cmd {
	m.ask()
	if m.Terminal.MayAskBackground() {
		return tea.Batch(m.nextResult, tea.RequestBackgroundColor)
	}
	return m.nextResult
}

func (m *model) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	before := m.scene
	commands := []tea.Cmd{m.route(message)}
	for len(m.typeAhead) > 0 {
		pressed := m.typeAhead[0]
		m.typeAhead = m.typeAhead[1:]
		commands = append(commands, m.route(pressed))
	}
	if m.scene.Model != nil {
		m.sliders.finishJump()
		m.class.noticeChange(before)
	}
	if m.clipboard != "" {
		commands = append(commands, tea.SetClipboard(m.clipboard))
		m.clipboard = ""
	}
	if m.suspending {
		commands = append(commands, tea.Suspend)
		m.suspending = false
	}
	m.ask()
	m.pace(message)
	return m, tea.Batch(commands...)
}

func (m *model) route(message tea.Msg) tea.Cmd {
	switch message := message.(type) {
	case result:
		message()
		m.applyWaitingResults()
		return m.nextResult
	case tea.WindowSizeMsg:
		m.width, m.height = message.Width, message.Height
		m.frame.drawn = false
	case tea.BackgroundColorMsg:
		if m.Terminal.MayAskBackground() {
			m.Terminal.Dark = message.IsDark()
			m.theme = m.Terminal.Theme()
		}
	case tea.KeyPressMsg:
		m.stillHere()
		return m.press(message)
	case tea.PasteMsg:
		m.stillHere()
		if m.dialog != nil {
			m.dialog.paste(message)
		} else if m.typing {
			m.editor.paste(message)
		}
	case tea.MouseMsg:
		m.stillHere()
		m.point(message, m.frame.shows(m.scene))
	}
	return nil
}

// ask starts whatever work the scene now needs.
func (m *model) ask() {
	if m.scene.Model == nil {
		return
	}
	m.fitter.ask()
	m.run.ask()
	m.frame.holdFor(m.run)
	m.tracks.ask()
	for _, v := range m.views {
		v.ask(v.name() == m.scene.View && !m.tooSmall())
	}
	m.watcher.ask()
	m.class.publish()
}

// pace spaces a follower's frames, though never the answer to their own key.
func (m *model) pace(message tea.Msg) {
	if _, fromJob := message.(result); !fromJob || !m.class.following {
		m.pacer.release()
		return
	}
	incomplete := m.scene.Model != nil && (!m.run.fresh() || m.shown().busy())
	m.pacer.consider(m.jobs, m.classFrameTime(), incomplete)
}

func (m *model) View() tea.View {
	if held := m.frame.holder.busy || m.pacer.holds; !held || !m.frame.drawn {
		m.display(m.draw())
	}
	v := tea.NewView(m.frame.text)
	v.AltScreen = true
	v.MouseMode = tea.MouseModeCellMotion
	return v
}

func (m *model) display(picture canvas.Canvas) {
	m.frame.drawn = true
	m.frame.scene = m.scene
	if m.painter != nil {
		m.painter.show(picture)
	} else {
		m.frame.text = picture.String()
	}
}

func (m *model) draw() canvas.Canvas {
	c := canvas.New(m.width, m.height, m.theme)
	m.mouse.targets = nil
	if m.tooSmall() {
		const text = "The terminal is too small: nullcline needs more room, at least %dx%d. This is %dx%d. q quits."
		c.Paragraph(0, fmt.Sprintf(text, smallestWidth, smallestHeight, m.width, m.height), canvas.As(chart.Plain))
		if asked, ok := m.dialog.(question); ok {
			asked.draw(c)
		}
		return c
	}
	if m.scene.Model != nil {
		header, rest := c.Top(1)
		body, bottom := rest.Top(rest.Height - footerHeight)
		drawHeader(header, m.session, m.views)
		if m.typing {
			footer{status: m.status()}.draw(bottom)
			m.editor.drawWith(body, m.shown())
		} else {
			footer{status: m.status(), note: m.class.note(), bindings: m.bindings()}.draw(bottom)
			m.shown().draw(tour{m.session}.draw(body))
		}
	}
	if m.dialog != nil {
		m.mouse.targets = nil
		m.dialog.draw(c)
	}
	return c
}

func (m *model) status() notice {
	if m.notice.text != "" {
		return m.notice
	}
	if said := m.editor.status(); said.text != "" {
		return said
	}
	if err := m.watcher.fault(); err != nil {
		return notice{err.Error(), chart.Unstable}
	}
	return m.shown().status()
}
