package tui

import (
	"slices"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

// binding ties keys to an action. The help page and the hint line are built from the bindings.
type binding struct {
	key.Binding
	// hint is the word for the hint line, if it has a place there.
	hint string
	act  func(pressed string)
}

func bind(label, help, hint string, act func(), keys ...string) binding {
	return binding{key.NewBinding(key.WithKeys(keys...), key.WithHelp(label, help)), hint, func(string) { act() }}
}

// bindPair binds keys that come in pairs: the first of each goes down or left, the second the other way.
func bindPair(label, help, hint string, act func(direction float64), keys ...string) binding {
	b := bind(label, help, hint, nil, keys...)
	b.act = func(pressed string) { act(float64(slices.Index(keys, pressed)%2*2 - 1)) }
	return b
}

// bindings returns the keys that work now, the view's own first.
func (m *model) bindings() []binding {
	var own []binding
	switch m.scene.View {
	case scene.Explore:
		own = slices.Concat(m.sliderBindings(), m.exploreBindings())
	case scene.Bifurcation:
		own = slices.Concat(m.sliderBindings(), m.bifurcationBindings())
	case scene.Regimes:
		own = m.regimeBindings()
	case scene.Paper:
		own = m.paperBindings()
	}
	return slices.Concat(m.tourBindings(), m.classBindings(), own, m.commonBindings())
}

func (m *model) sliderBindings() []binding {
	step := func(size float64) func(float64) { return func(direction float64) { m.step(m.slider, direction, size) } }
	return []binding{
		bindPair("↑↓", "choose a slider; also k j", "choose", func(d float64) { m.selectSlider(m.slider + int(d)) }, "up", "down", "k", "j"),
		bindPair("←→", "step it; also h l", "adjust", step(normalStep), "left", "right", "h", "l"),
		bindPair("H L", "coarse step; also with Shift", "", step(coarseStep), "shift+left", "shift+right", "H", "L"),
		bindPair(", .", "fine step", "", step(fineStep), ",", "."),
		bind("Enter", "type an exact value", "", m.typeValue, "enter"),
		bindPair("[ ]", "jump to a bifurcation", "jump", func(d float64) { m.jump(int(d)) }, "[", "]"),
		bind("e", "next equilibrium", "", m.nextEquilibrium, "e"),
		bind("a", "next axes", "", m.nextAxes, "a"),
		bind("z", "enlarge a pane", "", m.enlarge, "z"),
	}
}

func (m *model) zoomBindings() []binding {
	return []binding{
		bindPair("+ -", "zoom the parameter's range", "zoom", func(d float64) { m.zoom(1.25-0.75*d, 0) }, "-", "+", "_", "="),
		bindPair("< >", "pan it", "pan", func(d float64) { m.zoom(1, d/4) }, "<", ">"),
		bind("0", "its whole range", "", func() {
			if i := m.scene.Vary; i >= 0 {
				m.change(m.scene.WithZoom(i, m.scene.Model.Parameters[i].Range))
			}
		}, "0"),
	}
}

func (m *model) commonBindings() []binding {
	views := bind("1 to 4", "views; also Tab", "", nil, "1", "2", "3", "4", "tab", "shift+tab")
	views.act = func(pressed string) {
		switch count := scene.View(len(scene.ViewNames())); pressed {
		case "tab":
			m.showView((m.scene.View + 1) % count)
		case "shift+tab":
			m.showView((m.scene.View + count - 1) % count)
		default:
			m.showView(scene.View(pressed[0] - '1'))
		}
	}
	return []binding{
		views,
		bind("m", "choose a model", "models", m.openPicker, "m"),
		bind("p", "next preset", "preset", m.nextPreset, "p"),
		bind("r", "reset to the preset", "", m.reset, "r"),
		bind("u", "undo", "undo", m.undo, "u"),
		bind("i", "about this model", "", m.openAbout, "i"),
		bind("s", "save or export", "save", m.openSave, "s"),
		bind("Esc", "back, or stop a map", "", m.escape, "esc"),
		bind("?", "help", "", m.openHelp, "?"),
		bind("q", "quit; also Ctrl-C", "", m.quit, "q"),
	}
}

func (m *model) showView(v scene.View) {
	m.scene.View, m.pane = v, allPanes
	if v != scene.Explore && m.scene.Vary >= 0 {
		m.slider = m.scene.Vary
	}
}

func (m *model) escape() {
	switch {
	case m.surveys.running:
		m.surveys.stop()
	case m.pane != allPanes:
		m.pane = allPanes
	default:
		m.tour.step = -1
	}
}

func (m *model) press(message tea.KeyPressMsg) tea.Cmd {
	m.notice, m.mouse.merging = notice{}, false
	// Typed fast, Esc and a letter arrive as Alt and that letter.
	if message.Mod == tea.ModAlt && (message.Code < 0x7f && message.Code > ' ' || message.Code == tea.KeyEscape) {
		m.press(tea.KeyPressMsg{Code: tea.KeyEscape})
		if message.Mod = 0; message.Code != tea.KeyEscape {
			message.Text = string(message.Code)
		}
	}
	switch pressed := message.String(); {
	case pressed == "ctrl+c":
		m.cancel(nil)
	case pressed == "ctrl+z" && m.Visit == nil:
		return tea.Suspend
	case pressed == "ctrl+l":
		return tea.ClearScreen
	case m.dialog != nil:
		m.dialog.press(m, message)
	case m.scene.Model != nil:
		bindings := m.bindings()
		if i := slices.IndexFunc(bindings, func(b binding) bool { return key.Matches(message, b.Binding) }); i >= 0 {
			bindings[i].act(pressed)
		}
	}
	if text := m.frame.clipboard; text != "" {
		m.frame.clipboard = ""
		return tea.SetClipboard(text)
	}
	return nil
}
