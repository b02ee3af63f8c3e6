package report

import (
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

type modelsJSON struct {
	Models []modelJSON `json:"models"`
}

type modelJSON struct {
	Name       string       `json:"name"`
	Title      string       `json:"title"`
	Source     string       `json:"source"`
	Discrete   bool         `json:"discrete"`
	States     []string     `json:"states"`
	Parameters []string     `json:"parameters"`
	Presets    []presetJSON `json:"presets"`
}

type presetJSON struct {
	Name string `json:"name"`
	Note string `json:"note"`
}

// Models lists models with their presets.
func (o Output) Models(scenes []scene.Scene) error {
	if o.JSON {
		return writeJSON(o, modelsJSON{Models: mapped(scenes, modelOf)})
	}
	t := &text{Output: o}
	for _, s := range scenes {
		t.line(strings.TrimSuffix(s.Target+": "+s.Model.Title, ": "))
		t.table(mapped(s.Model.Presets, func(p dynamics.Preset) []string { return []string{p.Name, p.Note} }))
	}
	return t.flush()
}

func modelOf(s scene.Scene) modelJSON {
	m := s.Model
	presets := mapped(m.Presets, func(p dynamics.Preset) presetJSON { return presetJSON{Name: p.Name, Note: p.Note} })
	return modelJSON{
		Name:       s.Target,
		Title:      m.Title,
		Source:     m.Source,
		Discrete:   m.Discrete,
		States:     namesOf(m.States),
		Parameters: namesOf(m.Parameters),
		Presets:    presets,
	}
}
