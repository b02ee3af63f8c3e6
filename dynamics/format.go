package dynamics

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Format writes the model as an .ode file whose own values and display are p's. Parse reads it
// back exactly, with the same presets, tour and slider ranges, and XPPAUT runs it.
func (m *Model) Format(p Preset) ([]byte, error) {
	if err := m.Check(p.Values); err != nil {
		return nil, err
	}
	lines := slices.Concat([]string{fmt.Sprintf("#: format %d", odefile.FormatVersion)}, m.file.Portable)
	add := func(format string, args ...string) {
		lines = append(lines, strings.TrimSpace(format+strings.Join(args, "")))
	}
	for i, q := range m.Parameters {
		add("par ", q.Name, "=", number.Exact(p.Values.Parameters[i]))
	}
	for i, q := range m.States {
		add("init ", q.Name, "=", number.Exact(p.Values.Start[i]))
	}
	lines = append(lines, missingMarks("param", m.Parameters, m.file.Parameters)...)
	lines = append(lines, missingMarks("state", m.States, m.file.States)...)
	add("@ total=", number.Exact(p.Values.Time), ",bound=1e30")
	if m.Discrete {
		add("@ meth=discrete,maxstor=", number.Exact(min(p.Values.Time, 1e7)+10))
	} else {
		add("@ meth=", m.xppautMethod(), ",dt=", number.Exact(number.Round(p.Values.Time/2000, 15)), ",toler=1e-10,atoler=1e-12,maxstor=5000")
	}
	if m.file.StartTime != 0 {
		add("@ t0=", number.Exact(m.file.StartTime))
	}
	if view := append(displayChanges(Display{}, p.Display), named("preset", p.Name)...); len(view) > 0 {
		add("#: view ", strings.Join(view, " "))
	}
	before := Preset{Values: p.Values, Display: Display{X: p.Display.X, Y: p.Display.Y}}
	// Given real set blocks, xppaut -silent would run those and not the saved values.
	for _, set := range m.Presets {
		add("#: set ", set.Name, " {", strings.Join(m.changes(before, set), ","), "}")
	}
	for _, step := range m.Tour {
		var changes []string
		if start, err := m.Preset(step.Name); err == nil && before.Name != step.Name {
			changes, before.Values = named("preset", step.Name), start.Values
		}
		if changes = append(changes, m.changes(before, step)...); len(changes) > 0 {
			add(`" {`, strings.Join(changes, ","), "} ", strings.ReplaceAll(step.Note, `\`, "/"))
		} else {
			add(`" `, strings.ReplaceAll(step.Note, `\`, "/"))
		}
		before = step
	}
	return []byte(strings.Join(append(lines, "done", ""), "\n")), nil
}

// xppautMethod keeps a stiff model's implicit method, and otherwise picks the one most like ours.
func (m *Model) xppautMethod() string {
	if slices.ContainsFunc([]string{"c", "g", "s", "2", "b"}, func(initial string) bool { return strings.HasPrefix(m.file.Method, initial) }) {
		return "cvode"
	}
	return "83dp"
}

// missingMarks pins down the ranges and meanings that were inferred, as the new values would change them.
func missingMarks(keyword string, variables []Variable, quantities []odefile.Quantity) []string {
	var lines []string
	for i, v := range variables {
		if quantities[i].Range == nil {
			line := fmt.Sprintf("#: %s %s range=%s:%s", keyword, v.Name, number.Exact(v.Range.Min), number.Exact(v.Range.Max))
			if v.Meaning != "" {
				line += " | " + strings.ReplaceAll(v.Meaning, `\`, "/")
			}
			lines = append(lines, line)
		}
	}
	return lines
}

func named(key, value string) []string {
	if value == "" || strings.ContainsAny(value, ` ,;{}\`) || strings.Count(value, "(") != strings.Count(value, ")") {
		return nil
	}
	return []string{key + "=" + value}
}

func (m *Model) changes(from, to Preset) []string {
	var changes []string
	note := func(name string, before, after float64) {
		if before != after {
			changes = append(changes, name+"="+number.Exact(after))
		}
	}
	for i, q := range m.Parameters {
		note(q.Name, from.Values.Parameters[i], to.Values.Parameters[i])
	}
	for i, q := range m.States {
		note(q.Name, from.Values.Start[i], to.Values.Start[i])
	}
	note("total", from.Values.Time, to.Values.Time)
	return append(changes, displayChanges(from.Display, to.Display)...)
}

func displayChanges(from, to Display) []string {
	var changes []string
	for _, field := range [][3]string{
		{"view", from.View, to.View}, {"vary", from.Vary, to.Vary}, {"versus", from.Versus, to.Versus},
		{"xplot", from.X, to.X}, {"yplot", from.Y, to.Y}, {"show", from.Show, to.Show},
	} {
		if field[1] != field[2] {
			changes = append(changes, named(field[0], field[2])...)
		}
	}
	return changes
}
