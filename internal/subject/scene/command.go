package scene

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Command returns the shell command that reopens the scene. program is how it starts. If that is
// ssh, the arguments are split once more on the server, and so are quoted twice.
func (s Scene) Command(program string, overSSH bool) string {
	arguments := s.Arguments()
	if overSSH && strings.Contains(arguments, "'") {
		arguments = quoted(arguments)
	}
	return program + " " + arguments
}

func quoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// specialToShell holds the characters for which a word needs quotes.
const specialToShell = " '\"\\$`&|;<>()*?[]{}!#~"

// Arguments returns the command-line arguments that reopen the scene, quoted for a shell.
func (s Scene) Arguments() string {
	line, opened := s.targetArguments()
	if s.Populations {
		line = append(line, "--populations")
	}
	opened = line.addDataFlags(s, opened)
	line.addValueFlags(s, opened)
	line.addViewFlags(s, opened)
	line.addLookFlags(s, opened)
	line.addPinFlags(s, opened)
	for i, word := range line {
		if strings.ContainsAny(word, specialToShell) {
			line[i] = quoted(word)
		}
	}
	return strings.Join(line, " ")
}

// targetArguments names the model and its preset, and returns the scene that those alone would open.
func (s Scene) targetArguments() (commandLine, Scene) {
	opened := New(s.Written(), s.Target, s.Path)
	p, err := s.Model.Preset(s.Preset)
	if err != nil {
		return commandLine{s.Target}, opened
	}
	opened = opened.WithPreset(p)
	if isPath := strings.ContainsAny(s.Target, "./"); isPath {
		return commandLine{s.Target, "--preset", p.Name}, opened
	}
	return commandLine{s.Target + "/" + p.Name}, opened
}

// commandLine is a list of unquoted words.
type commandLine []string

// add appends a flag, unless it has no values.
func (l *commandLine) add(flag string, values ...string) {
	if len(values) > 0 {
		*l = append(*l, flag, strings.Join(values, ","))
	}
}

// addValueFlags appends the flags that turn opened's values into those of s.
func (l *commandLine) addValueFlags(s, opened Scene) {
	l.add("--set", assignments(s.Model.Parameters, opened.Values.Parameters, s.Values.Parameters)...)
	l.add("--init", assignments(s.Model.States, opened.Values.Start, s.Values.Start)...)
	if s.Values.Time != opened.Values.Time {
		l.add("--time", number.Exact(s.Values.Time))
	}
	if s.Values.Seed != opened.Values.Seed {
		l.add("--seed", seedText(s.Values.Seed))
	}
	if s.Runs != opened.Runs {
		l.add("--runs", strconv.Itoa(max(s.Runs, 1)))
	}
}

// addViewFlags appends the flags that turn opened's view into that of s.
func (l *commandLine) addViewFlags(s, opened Scene) {
	if s.View != opened.View {
		l.add("--view", s.View.String())
	}
	switch {
	case s.View == Bifurcation && s.Vary >= 0:
		l.add("--vary", s.sweepText(s.Vary, "="))
	case s.View == Regimes && s.Versus >= 0:
		l.add("--vary", s.sweepText(s.Vary, "="))
		l.add("--vary", s.sweepText(s.Versus, "="))
	}
	if s.X != opened.X || s.Y != opened.Y || s.Z != opened.Z {
		l.add("--axes", s.axesText())
	}
	if s.overlays() != opened.overlays() {
		l.add("--show", cmp.Or(s.overlays(), none))
	}
}

// addLookFlags appends the flags that turn opened's look into that of s.
func (l *commandLine) addLookFlags(s, opened Scene) {
	s = s.WithoutUnfitLimits() // the flags would refuse them
	switch {
	case s.Log && !opened.Log:
		*l = append(*l, "--log")
	case opened.Log && !s.Log:
		*l = append(*l, "--log=false")
	}
	if s.plotsText() != opened.plotsText() {
		l.add("--plots", s.plotsText())
	}
	if s.Window != opened.Window {
		l.add("--window", limitsText(s.Window))
	}
	otherAxes := s.X != opened.X || s.Y != opened.Y
	if otherAxes {
		opened.Frame = [2]dynamics.Range{} // as --axes leaves it
	}
	if s.Frame != opened.Frame {
		l.add("--frame", s.frameText())
	}
	if s.Turn != opened.Turn || s.Tilt != opened.Tilt {
		l.add("--turn", s.turnText())
	}
}

// addPinFlags appends the flags that replace opened's pins with those of s.
func (l *commandLine) addPinFlags(s, opened Scene) {
	if s.SamePins(opened) {
		return
	}
	if len(s.Pins) == 0 {
		l.add("--pin", none)
	}
	for _, list := range s.pinTexts() {
		l.add("--pin", list)
	}
}

// assignments writes name=value for each value that differs from before.
func assignments(variables []dynamics.Variable, before, after []float64) []string {
	var changed []string
	for i, v := range variables {
		if before[i] != after[i] {
			changed = append(changed, v.Name+"="+number.Exact(after[i]))
		}
	}
	return changed
}
