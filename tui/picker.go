package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// picker chooses a model and one of its presets.
type picker struct {
	*session
	filter  field
	worker  worker
	entries []pickerEntry
	loaded  bool
	// row indexes the entries that match the filter, and preset the chosen entry's presets.
	row, preset int
	// early holds the keys typed while the models were still being read.
	early []tea.KeyPressMsg
}

// mostEarlyKeys is more than anyone types while a folder is read.
const mostEarlyKeys = 200

type pickerEntry struct {
	name  string
	scene scene.Scene
	err   error
}

func openPicker(s *session) {
	p := &picker{session: s, filter: newField("")}
	s.dialog = p
	models := s.Catalog
	s.start(&p.worker, func(j job) error {
		var entries []pickerEntry
		for _, name := range models.Names() {
			if j.Err() != nil {
				return j.Err()
			}
			entry := pickerEntry{name: name}
			entry.scene, entry.err = models.Open(name)
			entries = append(entries, entry)
		}
		j.post(func() { p.receive(entries) })
		return nil
	})
}

func (p *picker) receive(entries []pickerEntry) {
	p.entries = entries
	p.loaded = true
	p.row = max(0, slices.IndexFunc(entries, func(e pickerEntry) bool { return e.name == p.scene.Target }))
	p.typeAhead = append(p.typeAhead, p.early...)
}

// presets lists an entry's presets, led by the file's own values if no preset has them.
func (e pickerEntry) presets() []dynamics.Preset {
	if e.err != nil {
		return nil
	}
	all, own := e.scene.Model.Presets, e.scene.Model.Default
	if own.Name != "" && slices.ContainsFunc(all, func(p dynamics.Preset) bool { return p.Values.Equal(own.Values) }) {
		return all
	}
	own.Note = "the file's own values"
	return append([]dynamics.Preset{own}, all...)
}

// match is an entry that holds every word of the filter, with the first of its presets that does.
type match struct {
	pickerEntry
	preset int
}

// matches lists those by name before those by title.
func (p *picker) matches() []match {
	words := strings.Fields(strings.ToLower(p.filter.Value()))
	holdsAll := func(text string) bool {
		text = strings.ToLower(text)
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	var byName, byTitle []match
	for _, e := range p.entries {
		preset := slices.IndexFunc(e.presets(), func(p dynamics.Preset) bool { return holdsAll(e.name + "/" + p.Name) })
		switch {
		case preset >= 0 || holdsAll(e.name):
			byName = append(byName, match{e, max(preset, 0)})
		case e.err == nil && holdsAll(e.scene.Model.Title):
			byTitle = append(byTitle, match{e, 0})
		}
	}
	return append(byName, byTitle...)
}

func (p *picker) choose(row int) {
	if matches := p.matches(); len(matches) > 0 {
		p.row = wrapped(row, len(matches))
		p.preset = matches[p.row].preset
	}
}

// chosen returns the presets of the chosen entry, which has none if it cannot be opened.
func (p *picker) chosen() (pickerEntry, []dynamics.Preset) {
	matches := p.matches()
	if len(matches) == 0 {
		return pickerEntry{}, nil
	}
	return matches[p.row].pickerEntry, matches[p.row].presets()
}

func (p *picker) choosePreset(direction int) {
	if _, all := p.chosen(); len(all) > 0 {
		p.preset = wrapped(p.preset+direction, len(all))
	}
}

func (p *picker) openChosen() {
	if entry, all := p.chosen(); len(all) > 0 {
		p.dialog = nil
		p.pane = allPanes
		p.open(entry.scene.WithPreset(all[p.preset]))
	}
}

func (p *picker) paste(text tea.PasteMsg) {
	p.filter.edit(text)
	p.choose(0)
}

func (p *picker) press(message tea.KeyPressMsg) {
	if !p.loaded {
		p.early = append(p.early[:min(len(p.early), mostEarlyKeys)], message)
		return
	}
	switch pressed := message.String(); {
	case pressed == "esc" && p.filter.Value() != "":
		p.filter.SetValue("")
		p.choose(0)
	case pressed == "q" && p.filter.Value() == "", pressed == "esc" && p.scene.Model == nil:
		p.cancel(nil)
	case pressed == "esc":
		p.dialog = nil
	case pressed == "up":
		p.choose(p.row - 1)
	case pressed == "down":
		p.choose(p.row + 1)
	case pressed == "left", pressed == "shift+tab":
		p.choosePreset(-1)
	case pressed == "right", pressed == "tab":
		p.choosePreset(1)
	case pressed == "enter":
		p.openChosen()
	default:
		p.filter.edit(message)
		p.choose(0)
	}
}
