package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

func (t *target) applyPreset(s scene.Scene) (scene.Scene, error) {
	if t.preset == "" {
		return s, nil
	}
	p, err := s.Model.Preset(t.preset)
	if err != nil {
		return s, err
	}
	return s.WithPreset(p), nil
}

// applyValues applies --set, --init and --time, and checks the values that result.
func (t *target) applyValues(s scene.Scene) (scene.Scene, error) {
	m := s.Model
	s.Values = s.Values.Clone()
	set := assignmentFlag{name: "--set", find: m.Parameter, findOther: m.State, ifOther: "is a state; use --init"}
	if err := set.apply(t.set, s.Values.Parameters); err != nil {
		return s, err
	}
	start := assignmentFlag{name: "--init", find: m.State, findOther: m.Parameter, ifOther: "is a parameter; use --set"}
	if err := start.apply(t.start, s.Values.Start); err != nil {
		return s, err
	}
	if t.time != "" {
		span, err := number.Parse(t.time)
		if err != nil {
			return s, fmt.Errorf("--time: %w", err)
		}
		s.Values.Time = span
	}
	return s, checkValues(s)
}

// checkValues names --populations where that is what refuses a start.
func checkValues(s scene.Scene) error {
	for i, state := range s.Model.States {
		if start := s.Values.Start[i]; s.Populations && start < 0 {
			const advice = "--populations allows no negative start; give another with --init"
			return fmt.Errorf("%s starts at %g, and %s", state.Name, start, advice)
		}
	}
	return s.Model.Check(s.Values)
}

// assignmentFlag is a flag that takes lists such as a=1,b=2.
type assignmentFlag struct {
	name string
	// find looks up the variables that the flag sets. A name that only findOther knows gets the advice ifOther.
	find, findOther func(string) (int, error)
	ifOther         string
}

func (f assignmentFlag) apply(lists []string, values []float64) error {
	for _, list := range lists {
		for item := range strings.SplitSeq(strings.TrimRight(list, ", "), ",") {
			i, value, err := f.read(item)
			if err != nil {
				return err
			}
			values[i] = value
		}
	}
	return nil
}

// read returns the index and the value of one name=value.
func (f assignmentFlag) read(item string) (int, float64, error) {
	name, text, found := strings.Cut(item, "=")
	if !found {
		return 0, 0, fmt.Errorf("%s takes name=value, not %q; decimals take a point, as in h=0.5", f.name, item)
	}
	name = strings.TrimSpace(name)
	i, err := f.find(name)
	if err != nil {
		if _, otherErr := f.findOther(name); otherErr == nil {
			return 0, 0, fmt.Errorf("%s %s", name, f.ifOther)
		}
		return 0, 0, err
	}
	value, err := number.Parse(text)
	if err != nil {
		return 0, 0, fmt.Errorf("%s %s: %w", f.name, name, err)
	}
	return i, value, nil
}

func (t *target) applyVary(s scene.Scene) (scene.Scene, error) {
	if len(t.vary) > 2 {
		return s, errors.New("--vary can be given at most twice")
	}
	for position, text := range t.vary {
		name, limits, hasLimits := strings.Cut(text, "=")
		i, err := s.Model.Parameter(strings.TrimSpace(name))
		if err != nil {
			return s, err
		}
		if hasLimits {
			r, err := scene.ParseRange(limits)
			if err != nil {
				return s, fmt.Errorf("--vary %s: %w", name, err)
			}
			if err := s.Model.CheckSweep(s.Values, dynamics.Sweep{Parameter: i, Range: r}); err != nil {
				return s, err
			}
			s = s.WithZoom(i, r)
		}
		switch {
		case position == 0:
			s.Vary = i
		case i == s.Vary:
			return s, fmt.Errorf("--vary names %s twice; the two parameters must differ", name)
		default:
			s.Versus = i
		}
	}
	return s.Tidy(), nil
}

// applyView takes a view's name, or the digit that is its key in the explorer.
func (t *target) applyView(s scene.Scene) (scene.Scene, error) {
	if t.view == "" {
		return s, nil
	}
	for i, name := range scene.ViewNames() {
		if strings.EqualFold(t.view, name) || t.view == strconv.Itoa(i+1) {
			s.View = scene.View(i)
			return s, nil
		}
	}
	return s, suggest.Unknown("view", t.view, scene.ViewNames())
}

func (t *target) applyShow(s scene.Scene) (scene.Scene, error) {
	if t.show == "" {
		return s, nil
	}
	return s.ReadOverlays(t.show)
}

func (t *target) applyAxes(s scene.Scene) (scene.Scene, error) {
	if t.axes == "" {
		return s, nil
	}
	return s.ReadAxes(t.axes)
}
