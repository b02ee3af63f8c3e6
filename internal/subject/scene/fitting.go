package scene

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// Fitting says how a run is compared with data, and what a fit may change.
type Fitting struct {
	// OnLogs compares logarithms.
	OnLogs bool
	// Free and Fix list parameters and states by name, with commas between them. An empty Free stands for all.
	Free, Fix string
}

// ScaleNames are the scales that a misfit is measured on.
func ScaleNames() []string { return []string{"linear", "log"} }

// Scale names the scale.
func (f Fitting) Scale() string {
	if f.OnLogs {
		return "log"
	}
	return "linear"
}

// ReadScale takes one of ScaleNames.
func (s Scene) ReadScale(text string) (Scene, error) {
	if suggest.Index(text, ScaleNames()) < 0 {
		return s, suggest.Unknown("scale", text, ScaleNames())
	}
	s.Fitting.OnLogs = strings.EqualFold(text, "log")
	return s, nil
}

// ReadFree takes the only parameters and starts that a fit may change, or all.
func (s Scene) ReadFree(text string) (Scene, error) {
	list, err := s.readNames(text, "all")
	if err == nil {
		s.Fitting.Free = list
	}
	return s, err
}

// ReadFix takes the parameters and starts that a fit must leave, or none.
func (s Scene) ReadFix(text string) (Scene, error) {
	list, err := s.readNames(text, none)
	if err == nil {
		s.Fitting.Fix = list
	}
	return s, err
}

// readNames spells a list as the model does. The word for the empty list gives way to a variable of that name.
func (s Scene) readNames(text, empty string) (string, error) {
	known := s.variableNames()
	if strings.EqualFold(text, empty) && suggest.Index(text, known) < 0 {
		return "", nil
	}
	var names []string
	for name := range strings.SplitSeq(text, ",") {
		name = strings.TrimSpace(name)
		if bare, _, hasValue := strings.Cut(name, "="); hasValue {
			return "", fmt.Errorf("give names alone, such as %s; values go in --set or --init", bare)
		}
		i := suggest.Index(name, known)
		if i < 0 {
			return "", suggest.Unknown("parameter or state", name, known)
		}
		names = append(names, known[i])
	}
	return strings.Join(names, ","), nil
}

// Frees reports whether a fit may change a parameter, or the start of a state.
func (f Fitting) Frees(name string) bool {
	lists := func(list string) bool { return suggest.Index(name, strings.Split(list, ",")) >= 0 }
	return (f.Free == "" || lists(f.Free)) && !lists(f.Fix)
}

// WithFixToggled fixes a parameter or a start that is free, and frees one that is fixed.
func (s Scene) WithFixToggled(name string) Scene {
	fixed := slices.DeleteFunc(s.variableNames(), func(each string) bool {
		return s.Fitting.Frees(each) != (each == name)
	})
	s.Fitting.Free = ""
	s.Fitting.Fix = strings.Join(fixed, ",")
	return s
}

// FitOptions are the scene's choices in the form that a fit takes.
func (s Scene) FitOptions() dynamics.FitOptions {
	fixed := func(variables []dynamics.Variable) []bool {
		marks := make([]bool, len(variables))
		for i, v := range variables {
			marks[i] = !s.Fitting.Frees(v.Name)
		}
		return marks
	}
	return dynamics.FitOptions{
		FixedParameters: fixed(s.Model.Parameters),
		FixedStart:      fixed(s.Model.States),
		Log:             s.Fitting.OnLogs,
	}
}

const (
	// A slider takes 100 steps, so a value under leastShareOfSlider of its range moves by a fifth at each.
	leastShareOfSlider = 0.05
	// roomBeyondValue is how far a new slider reaches, in sizes of its value: enough to show what lies on either side.
	roomBeyondValue = 2.5
)

// WithFitted takes fitted values. Data may be in any units, so a slider that no longer suits its value gets a new
// range.
func (s Scene) WithFitted(v dynamics.Values) Scene {
	v.Time = s.Values.Time
	s.Values = v
	s.Zoom = nil
	for i, p := range s.Model.Parameters {
		value := v.Parameters[i]
		inside := p.Range.Min <= value && value <= p.Range.Max
		resolved := p.Log || math.Abs(value) >= leastShareOfSlider*(p.Range.Max-p.Range.Min)
		if value == 0 || inside && resolved {
			continue
		}
		end := math.Copysign(number.RoundUp(roomBeyondValue*math.Abs(value)), value)
		around := dynamics.Sweep{Parameter: i, Range: dynamics.Range{Min: min(0, end), Max: max(0, end)}}
		around = s.Model.Allowed(v, around)
		if s.Model.CheckSweep(v, around) == nil {
			s = s.WithZoom(i, around.Range)
		}
	}
	return s
}
