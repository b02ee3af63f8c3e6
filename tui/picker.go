package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// picker chooses a model and one of its presets.
type picker struct {
	field
	lane
	entries []pickerEntry
	// row indexes the entries that match the filter, and preset the chosen entry's presets.
	row, preset int
	// early holds the keys typed while the models were still being read.
	early  []tea.KeyPressMsg
	loaded bool
}

type pickerEntry struct {
	name  string
	scene scene.Scene
	err   error
}

func (m *model) openPicker() {
	p, models, current := &picker{field: newField("")}, m.Catalog, m.scene.Target
	m.dialog = p
	m.start(&p.lane, func(j job) error {
		var entries []pickerEntry
		for _, name := range models.Names() {
			if j.Err() == nil {
				s, err := models.Open(name)
				entries = append(entries, pickerEntry{name, s, err})
			}
		}
		j.post(func() {
			p.entries, p.loaded = entries, true
			p.row = max(0, slices.IndexFunc(entries, func(e pickerEntry) bool { return e.name == current }))
			for _, key := range p.early {
				m.input(key)
			}
		})
		return nil
	})
}

// presets lists an entry's presets, led by the file's own values if no preset has them.
func (e pickerEntry) presets() []dynamics.Preset {
	if e.err != nil {
		return nil
	}
	m := e.scene.Model
	if own := m.Default; own.Name == "" || !slices.ContainsFunc(m.Presets, func(p dynamics.Preset) bool { return p.Values.Equal(own.Values) }) {
		own.Note = "the file's own values"
		return append([]dynamics.Preset{own}, m.Presets...)
	}
	return m.Presets
}

// matches returns the entries that hold every word of the filter, each with its first such preset.
// Names come before titles.
func (p *picker) matches() (entries []pickerEntry, presets []int) {
	words := strings.Fields(strings.ToLower(p.Value()))
	holdsAll := func(text string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(strings.ToLower(text), word) })
	}
	for _, byTitle := range []bool{false, true} {
		for _, e := range p.entries {
			preset := slices.IndexFunc(e.presets(), func(preset dynamics.Preset) bool { return holdsAll(e.name + "/" + preset.Name) })
			if byName := preset >= 0 || holdsAll(e.name); byName && !byTitle || !byName && byTitle && e.err == nil && holdsAll(e.scene.Model.Title) {
				entries, presets = append(entries, e), append(presets, max(preset, 0))
			}
		}
	}
	return entries, presets
}

func (p *picker) choose(row int) {
	if _, presets := p.matches(); len(presets) > 0 {
		p.row = (row + len(presets)) % len(presets)
		p.preset = presets[p.row]
	}
}

func (p *picker) paste(_ *model, text tea.PasteMsg) {
	p.edit(text)
	p.choose(0)
}

func (p *picker) press(m *model, key tea.KeyPressMsg) {
	entries, _ := p.matches()
	switch pressed := key.String(); {
	case !p.loaded:
		p.early = append(p.early[:min(len(p.early), 200)], key)
	case pressed == "esc" && p.Value() != "":
		p.SetValue("")
		p.choose(0)
	case pressed == "q" && p.Value() == "", pressed == "esc" && m.scene.Model == nil:
		m.cancel(nil)
	case pressed == "esc":
		m.dialog = nil
	case pressed == "up":
		p.choose(p.row - 1)
	case pressed == "down":
		p.choose(p.row + 1)
	case !slices.Contains([]string{"left", "right", "tab", "shift+tab", "enter"}, pressed):
		p.edit(key)
		p.choose(0)
	case len(entries) == 0 || entries[p.row].err != nil:
	case pressed == "enter":
		p.open(m, entries[p.row])
	default:
		count := len(entries[p.row].presets())
		p.preset = (p.preset + count + map[string]int{"left": -1, "shift+tab": -1, "right": 1, "tab": 1}[pressed]) % count
	}
}

func (p *picker) open(m *model, e pickerEntry) {
	m.dialog, m.pane = nil, allPanes
	m.open(e.scene.WithPreset(e.presets()[p.preset]))
}

func (p *picker) draw(m *model, c canvas.Canvas) {
	c.Clear()
	header, rest := c.Top(1)
	body, footer := rest.Top(rest.Height - 1)
	header.Text(header.Text(1, 0, "nullcline", canvas.Bold(chart.Accent))+2, 0, "Choose a model", canvas.Bold(chart.Plain))
	x := 1
	for _, hint := range [][2]string{{"↑↓", "model"}, {"←→", "preset"}, {"Enter", "open"}, {"Esc", "back"}, {"type", "to filter"}} {
		if m.theme.ASCII && hint[0][0] > 0x7f {
			hint[0] = map[string]string{"↑↓": "Up Down", "←→": "Tab"}[hint[0]]
		}
		x = drawHint(footer, x, hint[0], hint[1])
	}
	if m.notice.text != "" {
		footer.Clear()
		footer.Text(1, 0, m.notice.text, canvas.As(m.notice.role))
	}
	left, right := body.Left(min(max(c.Width/4, 25), 36))
	filter, list := left.Box("Models", computing(p.loaded)).Top(2)
	p.drawAfter(filter.Part(1, 0, filter.Width-1, 1), "/")
	entries, _ := p.matches()
	first := scrollTo(p.row, len(entries), list.Height)
	for i := first; i < min(len(entries), first+list.Height); i++ {
		row := list.Part(0, i-first, list.Width, 1)
		drawChoice(row, entries[i].name, i == p.row)
		m.onClick(row, func() { p.choose(i) })
	}
	drawScrollMarks(left, first > 0, first+list.Height < len(entries), left.Height-2)
	switch {
	case len(entries) > 0:
		p.drawEntry(m, right, entries[p.row])
	case p.loaded:
		drawMessage(right.Box("", ""), "No model matches. Esc clears the filter.")
	}
}

func drawChoice(row canvas.Canvas, text string, chosen bool) {
	if chosen {
		row.Text(0, 0, "▸ "+text, canvas.Bold(chart.Accent))
	} else {
		row.Text(2, 0, text, canvas.As(chart.Plain))
	}
}

func (p *picker) drawEntry(m *model, c canvas.Canvas, e pickerEntry) {
	presets := e.presets()
	about, choices := c.Top(c.Height - min(len(presets), c.Height/3) - 2)
	inside := about.Box(e.name, "")
	inside = inside.Part(1, 0, inside.Width-2, inside.Height)
	list := choices.Box("Presets", "")
	if e.err != nil {
		section(inside, 0, "This file cannot be opened", chart.Unstable, strings.Split(e.err.Error(), "\n")...)
		return
	}
	writeModel(inside, 0, e.scene.Model)
	first, nameWidth := scrollTo(p.preset, len(presets), list.Height), 8
	for _, preset := range presets {
		nameWidth = max(nameWidth, len(preset.Name))
	}
	for i := first; i < min(len(presets), first+list.Height); i++ {
		row, name := list.Part(0, i-first, list.Width, 1), presets[i].Name
		if name == "" {
			name = "default"
		}
		drawChoice(row, name, i == p.preset)
		row.Text(nameWidth+4, 0, presets[i].Note, canvas.As(chart.Faint))
		m.onClick(row, func() {
			p.preset = i
			p.open(m, e)
		})
	}
	drawScrollMarks(choices, first > 0, first+list.Height < len(presets), list.Height)
}
