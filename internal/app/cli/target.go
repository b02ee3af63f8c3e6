package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// target holds the flags that turn TARGET into a scene.
type target struct {
	*app
	set, start, vary               []string
	time, preset, view, axes, show string
}

// targetCommand returns a command that takes a TARGET and the flags that change its values.
func (a *app) targetCommand(use, short, example string) (*cobra.Command, *target) {
	t := &target{app: a}
	command := &cobra.Command{Use: use, Short: short, Example: example, ValidArgsFunction: a.completeTarget}
	command.Args = func(_ *cobra.Command, arguments []string) error {
		if len(arguments) != 1 {
			return fmt.Errorf("%s takes one TARGET (MODEL, MODEL/PRESET or an .ode file), not %d; for example:\n%s", command.Name(), len(arguments), example)
		}
		return nil
	}
	flags := command.Flags()
	flags.StringArrayVar(&t.set, "set", nil, "set parameters, as `a=1,b=2` (repeatable)")
	flags.StringArrayVar(&t.start, "init", nil, "set start values, as `x=0.5` (repeatable)")
	flags.StringVar(&t.time, "time", "", "run for a time span of `T`")
	flags.StringVar(&t.preset, "preset", "", "start from the preset `NAME`")
	return command, t
}

func (t *target) addVaryFlag(command *cobra.Command, usage string) {
	command.Flags().StringArrayVar(&t.vary, "vary", nil, usage)
}

func (t *target) addViewFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&t.view, "view", "", "show the view `NAME`: "+strings.Join(scene.ViewNames(), ", "))
	flags.StringVar(&t.axes, "axes", "", "plot the states `x,y`")
	flags.StringVar(&t.show, "show", "", "show the `OVERLAY` basins (phase plane) or peaks (orbit diagram of a flow)")
	t.addVaryFlag(command, "the parameter of a diagram, as `h=0:0.2` or h; twice for regimes")
	complete(command, "view", scene.ViewNames()...)
	complete(command, "show", "basins", "peaks", "none")
}

func (a *app) completeTarget(_ *cobra.Command, arguments []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, name := range a.catalog.Names() {
		if s, err := a.catalog.Open(name); err == nil && len(arguments) == 0 {
			names = append(names, name)
			for _, p := range s.Model.Presets {
				if len(typed) >= len(name) {
					names = append(names, name+"/"+p.Name)
				}
			}
		}
	}
	var matching []string
	for _, name := range names {
		if strings.HasPrefix(name, typed) {
			matching = append(matching, name)
		}
	}
	return matching, cobra.ShellCompDirectiveDefault
}

// open resolves the target and applies the flags.
func (t *target) open(name string) (scene.Scene, error) {
	s, err := t.catalog.Open(name)
	if errors.As(err, new(catalog.FileError)) {
		return s, failed(err)
	} else if err != nil {
		return s, err
	}
	if t.preset != "" {
		p, err := s.Model.Preset(t.preset)
		if err != nil {
			return s, err
		}
		s = s.WithPreset(p)
	}
	m := s.Model
	s.Values = s.Values.Clone()
	if err := assign("--set", t.set, s.Values.Parameters, m.Parameter, m.State, "is a state; use --init"); err != nil {
		return s, err
	}
	if err := assign("--init", t.start, s.Values.Start, m.State, m.Parameter, "is a parameter; use --set"); err != nil {
		return s, err
	}
	if t.time != "" {
		if s.Values.Time, err = number.Parse(t.time); err != nil {
			return s, fmt.Errorf("--time: %w", err)
		}
	}
	if err := m.Check(s.Values); err != nil {
		return s, err
	}
	if s, err = t.applyVary(s); err != nil {
		return s, err
	}
	return t.applyView(s)
}

// openAloud is open for commands that print, and so can show the file's warnings.
func (t *target) openAloud(name string) (scene.Scene, error) {
	s, err := t.open(name)
	if err == nil {
		for _, warning := range s.Model.Warnings {
			t.say("warning: " + warning)
		}
	}
	return s, err
}

func assign(flag string, lists []string, values []float64, find, findOther func(string) (int, error), ifOther string) error {
	for _, list := range lists {
		for item := range strings.SplitSeq(strings.TrimRight(list, ", "), ",") {
			name, text, found := strings.Cut(item, "=")
			if name = strings.TrimSpace(name); !found {
				return fmt.Errorf("%s takes name=value, not %q; decimals take a point, as in h=0.5", flag, item)
			}
			i, err := find(name)
			if _, otherErr := findOther(name); err != nil && otherErr == nil {
				return fmt.Errorf("%s %s", name, ifOther)
			} else if err != nil {
				return err
			}
			if values[i], err = number.Parse(text); err != nil {
				return fmt.Errorf("%s %s: %w", flag, name, err)
			}
		}
	}
	return nil
}

func (t *target) applyVary(s scene.Scene) (scene.Scene, error) {
	if len(t.vary) > 2 {
		return s, errors.New("--vary can be given at most twice")
	}
	for k, text := range t.vary {
		name, limits, ranged := strings.Cut(text, "=")
		i, err := s.Model.Parameter(strings.TrimSpace(name))
		if err != nil {
			return s, err
		}
		if ranged {
			sweep := dynamics.Sweep{Parameter: i}
			if sweep.Range, err = scene.ParseRange(limits); err != nil {
				return s, fmt.Errorf("--vary %s: %w", name, err)
			}
			if err := s.Model.CheckSweep(s.Values, sweep); err != nil {
				return s, err
			}
			s = s.WithZoom(i, sweep.Range)
		}
		if k == 0 {
			s.Vary = i
		} else if s.Versus = i; i == s.Vary {
			return s, fmt.Errorf("--vary names %s twice; the two parameters must differ", name)
		}
	}
	return s.Tidy(), nil
}

func (t *target) applyView(s scene.Scene) (_ scene.Scene, err error) {
	if t.view != "" {
		i := suggest.Index(t.view, scene.ViewNames())
		if len(t.view) == 1 && t.view >= "1" && t.view <= "4" {
			i = int(t.view[0] - '1')
		} else if i < 0 {
			return s, suggest.Unknown("view", t.view, scene.ViewNames())
		}
		s.View = scene.View(i)
	}
	if t.show != "" {
		overlays := []string{"basins", "peaks", "basins+peaks", "none"}
		if suggest.Index(t.show, overlays) < 0 {
			return s, suggest.Unknown("overlay", t.show, overlays)
		}
		s = s.WithOverlays(strings.ToLower(t.show))
	}
	if x, y, two := strings.Cut(t.axes, ","); x != "" {
		if s.X, err = s.Model.State(x); err == nil && two {
			s.Y, err = s.Model.State(y)
		}
	}
	return s.Tidy(), err
}

// needVary checks how often --vary was given.
func (t *target) needVary(command *cobra.Command, count int) error {
	if len(t.vary) != count {
		return fmt.Errorf("%s takes --vary %s; for example:\n%s", command.Name(), []string{1: "once", 2: "twice"}[count], command.Example)
	}
	return nil
}
