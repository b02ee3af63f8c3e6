package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/paper"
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
	preview     preview
	// textTop is the first row shown of the chosen entry's text, of which hiddenRows did not fit when last drawn.
	textTop, hiddenRows int
	// early holds the keys typed while the models were still being read.
	early []tea.KeyPressMsg
}

// mostEarlyKeys is more than anyone types while a folder is read.
const mostEarlyKeys = 200

// These make a good first minute: a small, well-known model on a cycle, which its first slider shrinks to a Hopf point.
const firstModel, firstPreset = "rosenzweig-macarthur", "cycle"

// newModelEntry names the entry that opens the editor.
const newModelEntry = "new model"

// textScrollRows is how far Page Up and Page Down move the text: no more than the smallest terminal shows of it.
const textScrollRows = 3

type pickerEntry struct {
	name  string
	group group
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
		papers, err := paper.All()
		assignGroups(entries, papers)
		blank := pickerEntry{name: newModelEntry, group: group{rank: newModelRank}}
		blank.scene, blank.err = models.NewModel()
		j.post(func() { p.receive(append(entries, blank)) })
		return err
	})
}

func (p *picker) receive(entries []pickerEntry) {
	p.entries = entries
	p.loaded = true
	p.chooseFirst()
	p.typeAhead = append(p.typeAhead, p.early...)
}

// chooseFirst points at the best match of a filter. Without one it points at the open model, or else at the
// folder's first file, or else at firstModel.
func (p *picker) chooseFirst() {
	isOwnFile := func(e pickerEntry) bool { return e.group.rank == ownFilesRank }
	isOpen := func(e pickerEntry) bool { return e.name == p.scene.Target }
	switch {
	case p.isFiltered():
		p.choose(0)
	case slices.ContainsFunc(p.entries, isOpen):
		p.chooseNamed(p.scene.Target, p.scene.Preset)
	case slices.ContainsFunc(p.entries, isOwnFile):
		p.choose(slices.IndexFunc(p.matches(), func(m match) bool { return isOwnFile(m.pickerEntry) }))
	default:
		p.chooseNamed(firstModel, firstPreset)
	}
}

func (p *picker) chooseNamed(model, preset string) {
	p.choose(max(0, slices.IndexFunc(p.matches(), func(m match) bool { return m.name == model })))
	_, all := p.chosen()
	p.pointAt(p.row, max(0, slices.IndexFunc(all, func(p dynamics.Preset) bool { return p.Name == preset })))
}

func (e pickerEntry) title() string {
	if e.err != nil {
		return ""
	}
	return e.scene.Model.Title
}

func (e pickerEntry) source() string {
	if e.err != nil {
		return ""
	}
	return e.scene.Model.Source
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

func (p *picker) isFiltered() bool { return strings.TrimSpace(p.filter.Value()) != "" }

// grouped lists every entry, in the order of the groups.
func (p *picker) grouped() []match {
	all := make([]match, len(p.entries))
	for i, e := range p.entries {
		all[i] = match{e, 0}
	}
	sortByGroup(all)
	return all
}

// matches lists what the filter leaves: those by name before those by title or heading.
func (p *picker) matches() []match {
	if !p.isFiltered() {
		return p.grouped()
	}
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
		case holdsAll(e.title()) || holdsAll(e.group.heading) || e.group.isTextbook() && holdsAll(textbook):
			byTitle = append(byTitle, match{e, 0})
		}
	}
	return append(byName, byTitle...)
}

func (p *picker) choose(row int) {
	matches := p.matches()
	if len(matches) == 0 {
		p.pointAt(0, 0)
		return
	}
	row = wrapped(row, len(matches))
	p.textTop = 0
	p.pointAt(row, matches[row].preset)
}

// pointAt moves the pointers, and has the preview follow them.
func (p *picker) pointAt(row, preset int) {
	p.row = row
	p.preset = preset
	if entry, all := p.chosen(); len(all) > 0 {
		p.preview.ask(p.session, entry.scene.WithPreset(all[preset]))
	} else {
		p.preview.clear()
	}
}

func (p *picker) dismiss() {
	p.preview.clear()
	p.dialog = nil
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
		p.pointAt(p.row, wrapped(p.preset+direction, len(all)))
	}
}

func (p *picker) openChosen() {
	if entry, all := p.chosen(); len(all) > 0 {
		p.dismiss()
		p.pane = allPanes
		p.openThen(entry.scene.WithPreset(all[p.preset]), func() {
			if entry.group.rank == newModelRank {
				p.openEditor()
			}
		})
	}
}

func (p *picker) paste(text tea.PasteMsg) { p.editFilter(text) }

func (p *picker) editFilter(message tea.Msg) {
	before := p.filter.Value()
	p.filter.edit(message)
	if p.filter.Value() != before {
		p.chooseFirst()
	}
}

func (p *picker) press(message tea.KeyPressMsg) {
	if !p.loaded {
		p.early = append(p.early[:min(len(p.early), mostEarlyKeys)], message)
		return
	}
	switch pressed := message.String(); {
	case pressed == "esc" && p.filter.Value() != "":
		p.filter.SetValue("")
		p.chooseFirst()
	case pressed == "q" && p.filter.Value() == "", pressed == "esc" && p.scene.Model == nil:
		p.quit()
	case pressed == "esc":
		p.dismiss()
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
	case pressed == "pgup":
		p.textTop -= textScrollRows
	case pressed == "pgdown":
		p.textTop += textScrollRows
	default:
		p.editFilter(message)
	}
}
