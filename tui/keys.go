package tui

import (
	"fmt"
	"slices"
	"strconv"
	"unicode"

	tea "charm.land/bubbletea/v2"
)

// bindings returns the keys that work now, the view's own before the common ones.
func (m *model) bindings() []binding {
	return slices.Concat(tour{m.session}.bindings(m.leaveTour), m.class.bindings(), m.fitter.bindings(),
		m.shown().bindings(), m.commonBindings())
}

func (m *model) leaveTour() {
	if !m.fitter.interrupt() {
		m.tourStep = outsideTour
	}
}

func (m *model) commonBindings() []binding {
	return []binding{
		m.viewBinding(),
		bind("m", "choose a model", "models", func() { openPicker(m.session) }, "m"),
		bind("p", "next preset", "preset", m.nextPreset, "p"),
		bind("r", "reset to the preset", "", m.reset, "r"),
		bind("u", "undo", "undo", m.undo, "u"),
		bind("i", "about this model", "", func() { openAbout(m.explorer, m.watcher.fault()) }, "i"),
		bind("E", "edit the equations", "edit", m.openEditor, "E"),
		bind("s", "save or export", "save", m.saver.ask, "s"),
		bind("Esc", "back, or stop a map", "", m.escape, "esc"),
		bind("?", "help", "", func() { openHelp(m.session, m.bindings()) }, "?"),
		bind("q", "quit; also Ctrl-C", "", m.quit, "q"),
	}
}

func (m *model) viewBinding() binding {
	var digits []string
	for i := range m.views {
		digits = append(digits, strconv.Itoa(i+1))
	}
	b := bind(fmt.Sprint("1 to ", len(m.views)), "views; also Tab", "", nil, append(digits, "tab", "shift+tab")...)
	b.act = func(pressed string) {
		next := slices.Index(digits, pressed)
		switch pressed {
		case "tab":
			next = m.shownIndex() + 1
		case "shift+tab":
			next = m.shownIndex() - 1
		}
		m.showView(m.views[wrapped(next, len(m.views))].name())
	}
	return b
}

func (m *model) escape() {
	if m.fitter.interrupt() || m.shown().interrupt() {
		return
	}
	if m.pane != allPanes {
		m.pane = allPanes
		return
	}
	m.tourStep = outsideTour
}

// followsEscape reports whether a key is how Esc and another arrive when typed fast: as Alt and that key.
func followsEscape(pressed tea.KeyPressMsg) bool {
	printable := pressed.Code > ' ' && pressed.Code < unicode.MaxASCII
	return pressed.Mod == tea.ModAlt && (printable || pressed.Code == tea.KeyEscape)
}

func (m *model) press(message tea.KeyPressMsg) tea.Cmd {
	m.notice = notice{}
	m.mouse.merging = false
	if followsEscape(message) && !m.editor.takesAlt(message) {
		m.press(tea.KeyPressMsg{Code: tea.KeyEscape})
		message.Mod = 0
		if message.Code != tea.KeyEscape {
			message.Text = string(message.Code)
		}
	}
	switch pressed := message.String(); {
	case pressed == "ctrl+c":
		m.interruptAll()
	case pressed == "ctrl+z" && m.Visit == nil && !m.typing:
		m.suspend()
	case pressed == "ctrl+l" && m.painter != nil:
		m.painter.repaint()
		m.frame.drawn = false
	case pressed == "ctrl+l":
		return tea.ClearScreen
	case m.dialog != nil:
		m.dialog.press(message)
	case m.typing:
		m.editor.press(message)
	case m.scene.Model != nil:
		for _, b := range m.bindings() {
			if slices.Contains(b.keys, pressed) {
				b.act(pressed)
				break
			}
		}
	}
	return nil
}
