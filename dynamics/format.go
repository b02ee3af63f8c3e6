package dynamics

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/number"
)

// What a saved file asks of XPPAUT, so that its run is whole and agrees with ours.
const (
	// xppautBound replaces XPPAUT's default, which stops a run when a state passes 100.
	xppautBound = "bound=1e30"
	// xppautTolerances are tight enough that XPPAUT's own error does not show in a comparison.
	xppautTolerances = "toler=1e-10,atoler=1e-12"
	// xppautFlowRows is enough output for a smooth plot, and xppautFlowStorage holds it with room to spare.
	xppautFlowRows    = 2000
	xppautFlowStorage = 5000
	// xppautStepDigits drops the binary noise of dividing the time span into rows.
	xppautStepDigits = 15
	// xppautMapRows bounds the memory that XPPAUT sets aside for a map. The spare rows hold the start.
	xppautMapRows      = 1e7
	xppautMapSpareRows = 10
)

// Format writes the model as an .ode file whose own values and display are p's. Parse reads it
// back exactly, with the same presets, tour and slider ranges, and XPPAUT runs it.
func (m *Model) Format(p Preset) ([]byte, error) {
	if err := m.Check(p.Values); err != nil {
		return nil, err
	}
	lines := slices.Concat(
		[]string{fmt.Sprintf("#: format %d", odefile.FormatVersion)},
		m.file.Portable,
		valueLines("par", m.Parameters, p.Values.Parameters),
		valueLines("init", m.States, p.Values.Start),
		inferredRangeLines("param", m.Parameters, m.file.Parameters),
		inferredRangeLines("state", m.States, m.file.States),
		m.optionLines(p.Values.Time),
		viewLines(p),
		m.setLines(baseOfChanges(p)),
		m.tourLines(baseOfChanges(p)),
		[]string{"done"},
	)
	return []byte(strings.Join(lines, "\n") + "\n"), nil
}

func valueLines(keyword string, variables []Variable, values []float64) []string {
	lines := make([]string, len(variables))
	for i, v := range variables {
		lines[i] = fmt.Sprintf("%s %s=%s", keyword, v.Name, number.Exact(values[i]))
	}
	return lines
}

// inferredRangeLines pins down the ranges and meanings that were inferred, as the new values would change them.
func inferredRangeLines(keyword string, variables []Variable, quantities []odefile.Quantity) []string {
	var lines []string
	for i, v := range variables {
		if quantities[i].Range != nil {
			continue
		}
		low, high := number.Exact(v.Range.Min), number.Exact(v.Range.Max)
		line := fmt.Sprintf("#: %s %s range=%s:%s", keyword, v.Name, low, high)
		if v.Meaning != "" {
			line += " | " + odefile.PortableProse(v.Meaning)
		}
		lines = append(lines, line)
	}
	return lines
}

func (m *Model) optionLines(total float64) []string {
	lines := []string{"@ total=" + number.Exact(total) + "," + xppautBound, m.methodLine(total)}
	if m.file.StartTime != 0 {
		lines = append(lines, "@ t0="+number.Exact(m.file.StartTime))
	}
	return lines
}

func (m *Model) methodLine(total float64) string {
	if m.Discrete {
		return "@ meth=discrete,maxstor=" + number.Exact(min(total, xppautMapRows)+xppautMapSpareRows)
	}
	step := number.Exact(number.Round(total/xppautFlowRows, xppautStepDigits))
	return fmt.Sprintf("@ meth=%s,dt=%s,%s,maxstor=%d", m.xppautMethod(), step, xppautTolerances, xppautFlowStorage)
}

// xppautMethod keeps a stiff model's method implicit, and otherwise picks the one most like ours.
func (m *Model) xppautMethod() string {
	for _, implicit := range []string{"cvode", "gear", "stiff", "2rb", "backeul"} {
		if strings.HasPrefix(m.file.Method, implicit[:1]) { // XPPAUT knows a method by its first letter
			return "cvode"
		}
	}
	return "83dp"
}

// viewLines gives each item of the look a line of its own, since XPPAUT cannot read a very long one.
func viewLines(p Preset) []string {
	var lines []string
	if items := append(displayChanges(Display{}, p.Display), textItem("preset", p.Name)...); len(items) > 0 {
		lines = append(lines, "#: view "+strings.Join(items, " "))
	}
	for _, item := range odefile.LookChanges("", p.Display.Look) {
		lines = append(lines, "#: view "+item)
	}
	return lines
}

// setLines writes the presets as marked comments. Given real set blocks, xppaut -silent would run those
// and not the saved values.
func (m *Model) setLines(base Preset) []string {
	var lines []string
	for _, set := range m.Presets {
		lines = append(lines, fmt.Sprintf("#: set %s {%s}", set.Name, strings.Join(m.changes(base, set), ",")))
	}
	return lines
}

// tourLines writes each step as its changes from the one before.
func (m *Model) tourLines(before Preset) []string {
	var lines []string
	for _, step := range m.Tour {
		var items []string
		if preset, err := m.Preset(step.Name); err == nil && before.Name != step.Name {
			items = textItem("preset", step.Name)
			before.Values = preset.Values
		}
		items = append(items, m.changes(before, step)...)
		line := `" `
		if len(items) > 0 {
			line += "{" + strings.Join(items, ",") + "} "
		}
		lines = append(lines, strings.TrimSpace(line+odefile.PortableProse(step.Note)))
		before = step
	}
	return lines
}

// changes lists the name=value items that turn one preset into another.
func (m *Model) changes(from, to Preset) []string {
	var items []string
	compare := func(name string, before, after float64) {
		if before != after {
			items = append(items, name+"="+number.Exact(after))
		}
	}
	for i, q := range m.Parameters {
		compare(q.Name, from.Values.Parameters[i], to.Values.Parameters[i])
	}
	for i, q := range m.States {
		compare(q.Name, from.Values.Start[i], to.Values.Start[i])
	}
	compare("total", from.Values.Time, to.Values.Time)
	look := odefile.LookChanges(from.Display.Look, to.Display.Look)
	return slices.Concat(items, displayChanges(from.Display, to.Display), look)
}

func displayChanges(from, to Display) []string {
	var items []string
	compare := func(key, before, after string) {
		if before != after {
			items = append(items, textItem(key, after)...)
		}
	}
	compare("view", from.View, to.View)
	compare("vary", from.Vary, to.Vary)
	compare("versus", from.Versus, to.Versus)
	compare("xplot", from.X, to.X)
	compare("yplot", from.Y, to.Y)
	compare("show", from.Show, to.Show)
	return items
}

// textItem is key=value, or nothing if the value would not read back as one item of a list.
func textItem(key, value string) []string {
	splitsList := strings.ContainsAny(value, ` ,;{}\`)
	balanced := strings.Count(value, "(") == strings.Count(value, ")")
	if value == "" || splitsList || !balanced {
		return nil
	}
	return []string{key + "=" + value}
}
