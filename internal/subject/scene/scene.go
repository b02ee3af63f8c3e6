// Package scene holds what a person is looking at: a model, its values and a view of them.
package scene

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// View is one of the explorer's screens.
type View int

// The views, in the order of their keys.
const (
	Explore View = iota
	Bifurcation
	Regimes
	Paper
	Fit
)

// ViewNames are the views' names in files and on the command line.
func ViewNames() []string { return []string{"explore", "bifurcation", "regimes", "paper", "fit"} }

func (v View) String() string { return ViewNames()[v] }

// Scene is a value: its methods return changed copies, and never write to what it shares.
type Scene struct {
	Model *dynamics.Model
	// Target names the model on a command line. Path is its file, if it has one to watch.
	Target, Path string
	// Populations says that the model was opened with every state as a population.
	Populations bool
	// Preset names the preset that Values were last set from, if any.
	Preset string
	Values dynamics.Values
	View   View
	// Vary and Versus index the parameters of the diagrams; X and Y the states of the phase plane.
	// Each is -1 if the model has too few.
	Vary, Versus, X, Y int
	// Basins shades the phase plane. Peaks puts a flow's orbit diagram in the bifurcation view.
	Basins, Peaks bool
	// Zoom holds the parameter ranges that differ from the model's.
	Zoom map[int]dynamics.Range
	// Pins are other values, whose pictures are drawn with the scene's own.
	Pins []dynamics.Values
	Look
	// Source names observations, and Data holds them once they have been read.
	Source  DataSource
	Data    *Data
	Fitting Fitting

	// folder is where a model file's name for its data starts from.
	folder string
}

// New opens a model at its own values.
func New(m *dynamics.Model, target, path string) Scene {
	s := Scene{Model: m, Target: target, Path: path, Vary: 0, Versus: 1, X: 0, Y: 1, Look: Look{Z: -1}}
	s.folder = filepath.Dir(path)
	return s.WithPreset(m.Default)
}

// Tidy makes the two parameters, and the two states, exist and differ.
func (s Scene) Tidy() Scene {
	s.Vary, s.Versus = distinctPair(s.Vary, s.Versus, len(s.Model.Parameters))
	s.X, s.Y = distinctPair(s.X, s.Y, len(s.Model.States))
	if s.Z == s.X || s.Z == s.Y || s.Z >= len(s.Model.States) {
		s.Z = -1
	}
	return s
}

func distinctPair(first, second, count int) (int, int) {
	if count < 2 {
		return count - 1, -1
	}
	first = max(first, 0) % count
	second = max(second, 0) % count
	if first == second {
		second = (first + 1) % count
	}
	return first, second
}

// WithOverlays shows the overlays that are named, in lower case, and no others.
func (s Scene) WithOverlays(names string) Scene {
	s.Basins = strings.Contains(names, "basins")
	s.Peaks = strings.Contains(names, "peaks")
	s.Portrait = strings.Contains(names, "portrait")
	return s
}

// overlays names the overlays that are shown, as WithOverlays reads them.
func (s Scene) overlays() string {
	var overlays []string
	if s.Basins {
		overlays = append(overlays, "basins")
	}
	if s.Peaks {
		overlays = append(overlays, "peaks")
	}
	if s.Portrait {
		overlays = append(overlays, "portrait")
	}
	return strings.Join(overlays, "+")
}

// Base returns the values that the scene started from, with its present seed and the span of its data.
func (s Scene) Base() dynamics.Values {
	base := s.Model.Default.Values
	if p, err := s.Model.Preset(s.Preset); err == nil {
		base = p.Values
	}
	base.Seed = s.Values.Seed
	return s.overData(base)
}

// Title is MODEL or MODEL/PRESET.
func (s Scene) Title() string { return strings.TrimSuffix(s.Model.Name+"/"+s.Preset, "/") }

// WithParameter sets one parameter, without checking it.
func (s Scene) WithParameter(i int, value float64) Scene {
	s.Values = s.Values.Clone()
	s.Values.Parameters[i] = value
	return s
}

// WithZoom sets a parameter's range.
func (s Scene) WithZoom(i int, r dynamics.Range) Scene {
	zoom := map[int]dynamics.Range{}
	maps.Copy(zoom, s.Zoom)
	if r == s.Model.Parameters[i].Range {
		delete(zoom, i)
	} else {
		zoom[i] = r
	}
	s.Zoom = zoom
	return s
}

// Range is the range of a parameter's slider. Unless zoomed, it stretches to hold the value.
func (s Scene) Range(i int) dynamics.Range {
	if r, zoomed := s.Zoom[i]; zoomed {
		return r
	}
	r := s.Model.Parameters[i].Range
	value := s.Values.Parameters[i]
	return dynamics.Range{Min: min(r.Min, value), Max: max(r.Max, value)}
}

// Sweep is the part of a parameter's range that lies in its domain.
func (s Scene) Sweep(i int) dynamics.Sweep {
	return s.Model.Allowed(s.Values, dynamics.Sweep{Parameter: i, Range: s.Range(i)})
}

// SameBut reports whether two scenes have one model and the same values, but for some parameters.
func (s Scene) SameBut(other Scene, parameters ...int) bool {
	sameStartAndTime := slices.Equal(s.Values.Start, other.Values.Start) && s.Values.Time == other.Values.Time
	if s.Model != other.Model || !sameStartAndTime || s.Values.Seed != other.Values.Seed {
		return false
	}
	for i, value := range s.Values.Parameters {
		if value != other.Values.Parameters[i] && !slices.Contains(parameters, i) {
			return false
		}
	}
	return true
}

// Equal reports whether two scenes look the same.
func (s Scene) Equal(other Scene) bool {
	if !s.SameBut(other) || s.Preset != other.Preset || s.Look != other.Look || !s.SamePins(other) {
		return false
	}
	sameData := s.Source == other.Source && s.Data == other.Data && s.Fitting == other.Fitting
	return sameData && maps.Equal(s.Zoom, other.Zoom) && s.display() == other.display()
}
