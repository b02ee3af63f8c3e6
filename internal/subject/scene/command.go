package scene

import (
	"cmp"
	"fmt"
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

// Arguments returns the command-line arguments that reopen the scene, quoted for a shell.
func (s Scene) Arguments() string {
	words := []string{s.Target}
	flag := func(name string, values ...string) {
		if len(values) > 0 {
			words = append(words, name, strings.Join(values, ","))
		}
	}
	fresh := New(s.Model, s.Target, s.Path)
	if p, err := s.Model.Preset(s.Preset); err == nil {
		if !strings.Contains(s.Target, ".") && !strings.Contains(s.Target, "/") {
			words[0] += "/" + p.Name
		} else {
			flag("--preset", p.Name)
		}
		fresh = fresh.WithPreset(p)
	}
	flag("--set", assignments(s.Model.Parameters, fresh.Values.Parameters, s.Values.Parameters)...)
	flag("--init", assignments(s.Model.States, fresh.Values.Start, s.Values.Start)...)
	if s.Values.Time != fresh.Values.Time {
		flag("--time", number.Exact(s.Values.Time))
	}
	if s.View != fresh.View {
		flag("--view", s.View.String())
	}
	if s.View == Bifurcation && s.Vary >= 0 || s.View == Regimes && s.Versus >= 0 {
		flag("--vary", s.sweepText(s.Vary, "="))
	}
	if s.View == Regimes && s.Versus >= 0 {
		flag("--vary", s.sweepText(s.Versus, "="))
	}
	if s.X != fresh.X || s.Y != fresh.Y {
		flag("--axes", s.Model.States[s.X].Name, s.Model.States[s.Y].Name)
	}
	if s.shown() != fresh.shown() {
		flag("--show", cmp.Or(s.shown(), "none"))
	}
	for i, word := range words {
		if strings.ContainsAny(word, " '\"\\$`&|;<>()*?[]{}!#~") {
			words[i] = quoted(word)
		}
	}
	return strings.Join(words, " ")
}

func assignments(variables []dynamics.Variable, before, after []float64) []string {
	var changed []string
	for i, v := range variables {
		if before[i] != after[i] {
			changed = append(changed, v.Name+"="+number.Exact(after[i]))
		}
	}
	return changed
}

// sweepText is a parameter's name, followed by its range if that is zoomed.
func (s Scene) sweepText(i int, separator string) string {
	if i < 0 {
		return ""
	}
	text := s.Model.Parameters[i].Name
	if r, zoomed := s.Zoom[i]; zoomed {
		text += separator + number.Exact(r.Min) + ":" + number.Exact(r.Max)
	}
	return text
}

// ParseRange reads LOW:HIGH.
func ParseRange(text string) (dynamics.Range, error) {
	low, high, found := strings.Cut(text, ":")
	if !found {
		return dynamics.Range{}, fmt.Errorf("%q is not a range; write it like 0:0.2", text)
	}
	var r dynamics.Range
	var err error
	if r.Min, err = number.Parse(low); err == nil {
		r.Max, err = number.Parse(high)
	}
	return r, err
}
