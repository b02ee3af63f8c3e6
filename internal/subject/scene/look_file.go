package scene

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// lookText writes the look and the pins as dynamics.Display.Look holds them. It leaves out what is as usual.
func (s Scene) lookText() string {
	s = s.WithoutUnfitLimits()
	items := s.dataItems()
	if s.Z >= 0 {
		items = append(items, "zplot="+s.Model.States[s.Z].Name)
	}
	if s.Turn != 0 || s.Tilt != 0 {
		items = append(items, "turn=("+s.turnText()+")")
	}
	if s.Log {
		items = append(items, "log=on")
	}
	if s.Lines || s.Curves {
		items = append(items, "plots="+s.plotsText())
	}
	if s.Window != (dynamics.Range{}) {
		items = append(items, "window="+limitsText(s.Window))
	}
	if s.Frame != [2]dynamics.Range{} {
		items = append(items, "frame=("+s.frameText()+")")
	}
	if s.Values.Seed != 0 {
		items = append(items, "seed="+seedText(s.Values.Seed))
	}
	if s.Runs != 0 {
		items = append(items, "runs="+strconv.Itoa(s.Runs))
	}
	for _, list := range s.pinTexts() {
		items = append(items, "pin=("+list+")")
	}
	return strings.Join(items, " ")
}

// withLookText follows those items of a dynamics.Display.Look that fit the scene.
func (s Scene) withLookText(look string) Scene {
	var pins []string
	for item := range strings.FieldsSeq(look) {
		key, value, _ := strings.Cut(item, "=")
		value = strings.Trim(value, "()")
		if key == "pin" {
			pins = append(pins, value)
		} else if next, err := s.readLookItem(key, value); err == nil {
			s = next
		}
	}
	if pins == nil {
		return s
	}
	s.Pins = nil
	for _, list := range pins {
		if pin, err := s.parsePin(list); err == nil {
			s = s.WithPin(pin)
		}
	}
	return s
}

func (s Scene) readLookItem(key, value string) (Scene, error) {
	switch key {
	case "zplot":
		s.Z = slices.IndexFunc(s.Model.States, func(v dynamics.Variable) bool {
			return strings.EqualFold(v.Name, value)
		})
	case "turn":
		return s.ReadTurn(value)
	case "log":
		s.Log = strings.EqualFold(value, "on")
	case "plots":
		return s.ReadPlots(value)
	case "window":
		return s.ReadWindow(value)
	case "seed":
		return s.ReadSeed(value)
	case "runs":
		return s.ReadRuns(value)
	case "frame":
		return s.ReadFrame(value)
	default:
		return s.readDataItem(key, value)
	}
	return s.Tidy(), nil
}

// plain drops the look, the overlays, the pins and the data.
func (s Scene) plain() Scene {
	s = s.WithSource(DataSource{})
	s.Fitting = Fitting{}
	s.Look = Look{Z: -1}
	s.Pins = nil
	return s.WithOverlays(none)
}

// AtStep shows a step of a tour. It keeps nothing of the view, the look or the pins that the step does not ask for.
func (s Scene) AtStep(step dynamics.Preset) Scene {
	step.Display.View = cmp.Or(step.Display.View, Explore.String())
	return s.plain().WithPreset(step)
}
