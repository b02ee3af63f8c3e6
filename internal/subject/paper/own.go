package paper

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/claim"
)

// Own returns the paper of the claims that a scene's model file states, which may be none.
// They do not depend on the scene's values.
func Own(s scene.Scene) Paper {
	m := s.Written()
	base, lines := m.Claims()
	opened := scene.New(m, s.Target, s.Path)
	opened.Populations = s.Populations
	opened = opened.WithPreset(dynamics.Preset{Name: presetWith(m, base), Values: base})
	opened.View = scene.Explore
	p := Paper{Name: m.Name, Title: cmp.Or(m.Source, m.Title, "The claims in "+m.Name), opened: opened}

	names := namesOf(m)
	var before claim.Line
	count := 0
	for number, text := range lines {
		count++
		if count > claim.MostLines {
			p.addMalformed(
				number,
				"",
				fmt.Errorf("a file may have %d lines of claims; move the rest to a copy", count-1),
			)
			break
		}
		line, err := names.Read(text)
		if err == nil {
			_, err = sceneAt(opened, line)
		}
		if err != nil {
			p.addMalformed(number, line.Label, err)
			before = claim.Line{}
			continue
		}
		if continues(line, before) {
			line.Which = before.Which
		}
		p.addLine(number, &line)
		before = line
	}
	return p
}

// HasOwn reports whether a model's file states any claim.
func HasOwn(m *dynamics.Model) bool {
	_, lines := m.Claims()
	for range lines {
		return true
	}
	return false
}

// Example is a marked comment that the model could take, to show the form.
func Example(m *dynamics.Model) string { return "#: claim " + namesOf(m).Example() }

// Opened is the model of a paper from Own, at the values that its claims start from.
// That of a built-in paper has no Model.
func (p Paper) Opened() scene.Scene { return p.opened }

// AtPreset keeps those of a file's claims that start from a preset's values, and the malformed ones, which may.
func (p Paper) AtPreset(preset string) Paper {
	p.Claims = slices.DeleteFunc(slices.Clone(p.Claims), func(c Claim) bool {
		return c.line != nil && !strings.EqualFold(cmp.Or(c.line.Preset, p.opened.Preset), preset)
	})
	return p
}

func presetWith(m *dynamics.Model, v dynamics.Values) string {
	for _, p := range m.Presets {
		if p.Values.Equal(v) {
			return p.Name
		}
	}
	return ""
}

func namesOf(m *dynamics.Model) claim.Model {
	names := claim.Model{Discrete: m.Discrete}
	for _, state := range m.States {
		names.States = append(names.States, state.Name)
	}
	for _, parameter := range m.Parameters {
		names.Parameters = append(names.Parameters, parameter.Name)
	}
	for _, preset := range m.Presets {
		names.Presets = append(names.Presets, preset.Name)
	}
	return names
}

// continues reports whether a line goes on about the equilibrium of the line before.
func continues(line, before claim.Line) bool {
	sameValues := line.Preset == before.Preset && maps.Equal(line.Parameters, before.Parameters)
	sameLabel := line.Label == "" || line.Label == before.Label
	ofEquilibria := line.Bifurcation == nil && before.Bifurcation == nil
	return sameValues && sameLabel && ofEquilibria && !line.Which.Given()
}

// sceneAt moves a scene to the values that a line gives, which must lie in the model's domain.
func sceneAt(s scene.Scene, line claim.Line) (scene.Scene, error) {
	m := s.Model
	if preset, err := m.Preset(line.Preset); err == nil {
		s = s.WithPreset(dynamics.Preset{Name: preset.Name, Values: preset.Values})
	}
	s.Values = s.Values.Clone()
	for i, parameter := range m.Parameters {
		if value, given := line.Parameters[parameter.Name]; given {
			s.Values.Parameters[i] = value
		}
	}
	for i, state := range m.States {
		if value, given := line.Start[state.Name]; given {
			s.Values.Start[i] = value
		}
	}
	return s, m.Check(s.Values)
}

// claimOn starts a claim of the numbered line.
func (p *Paper) claimOn(number int, label string) Claim {
	return Claim{
		ID:     fmt.Sprintf("%s:%d", p.Name, number),
		Where:  cmp.Or(label, fmt.Sprint("line ", number)),
		Target: p.opened.Target,
		Line:   number,
	}
}

func (p *Paper) addMalformed(number int, label string, fault error) {
	c := p.claimOn(number, label)
	c.Note = fmt.Sprintf("Line %d: %v", number, fault)
	c.malformed = true
	p.Claims = append(p.Claims, c)
}

// addLine adds a claim for each figure or word of a line.
func (p *Paper) addLine(number int, line *claim.Line) {
	for i, statement := range line.Statements {
		c := p.claimOn(number, line.Label)
		c.ID += fmt.Sprint("/", i+1)
		if line.Preset != "" {
			c.Target += "/" + line.Preset
		}
		c.line = line
		c.Measure = statement.Measure
		c.Index = statement.Index
		c.Printed = statement.Printed
		c.Note = line.Note
		if b := line.Bifurcation; b != nil {
			c.Point = dynamics.PointKind(b.Kind)
			c.Period = b.Period
			c.Parameter = b.Parameters[0]
		}
		if statement.Measure == claim.Point {
			c.Parameter = statement.Name
		} else {
			c.State = statement.Name
		}
		p.Claims = append(p.Claims, c)
	}
}
