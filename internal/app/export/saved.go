package export

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/presets"
)

// What a saved built-in model asks of XPPAUT, so that its output covers the saved time span.
const (
	// xppautFlowRows is enough output for a smooth plot.
	xppautFlowRows = 2000
	// xppautStepDigits drops the binary noise of dividing the time span into rows.
	xppautStepDigits = 15
	// xppautStep is the dt of a file that gives none.
	xppautStep = 0.05
	// xppautMostRows bounds the memory that XPPAUT sets aside for a run. The spare rows hold the start.
	xppautMostRows  = 1e7
	xppautSpareRows = 10
)

// modelFile is the scene as an .ode file.
func modelFile(s scene.Scene) ([]byte, error) {
	m := s.Model
	if isBuiltIn(s) {
		var err error
		m, err = dynamics.Parse(m.Name+".ode", []byte(textForXPPAUT(m, s.Values.Time)))
		if err != nil {
			return nil, err
		}
	}
	return m.Format(leastChangedPreset(s))
}

// saveTables copies the files of a model's tables beside the file that it was saved to. It replaces no file, and
// writes none outside that folder. If the saved model so lacks a table, the error says which.
func saveTables(m *dynamics.Model, savedPath string) error {
	var faults []error
	for name, contents := range m.TableFiles() {
		if err := saveTable(filepath.Dir(savedPath), name, contents); err != nil {
			faults = append(faults, fmt.Errorf("saved %s, but not its table %s: %s",
				savedPath, name, withoutFileNames(err).Error()))
		}
	}
	return errors.Join(faults...)
}

func saveTable(folder, name, contents string) error {
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(folder, name)
	}
	if info, err := os.Stat(path); err == nil {
		if info.Mode().IsRegular() && info.Size() == int64(len(contents)) {
			if there, err := os.ReadFile(path); err != nil || string(there) == contents {
				return err
			}
		}
		return errors.New("another file has that name, and the saved model will read it instead")
	}
	if !filepath.IsLocal(name) {
		return errors.New("it belongs outside that folder; copy it there yourself")
	}
	const ordinaryFolder = 0o777 // less the umask
	if err := os.MkdirAll(filepath.Dir(path), ordinaryFolder); err != nil {
		return err
	}
	return writeAtomically(path, false, func(w io.Writer) error {
		_, err := io.WriteString(w, contents)
		return err
	})
}

func isBuiltIn(s scene.Scene) bool {
	if s.Path != "" {
		return false
	}
	builtIn, err := presets.Load(s.Model.Name)
	return err == nil && strings.HasSuffix(s.Written().Text(), builtIn.Text()) // --populations adds a line at the top
}

// textForXPPAUT adapts a built-in model's text, which is no one's own work, so that xppaut -silent runs the saved
// values to the end. Given set blocks it would run only those, so they become marked comments.
func textForXPPAUT(m *dynamics.Model, span float64) string {
	text := strings.ReplaceAll(m.Text(), "\nset ", "\n#: set ")
	withRows := func(rows float64) string {
		return withOption(text, "maxstor", math.Ceil(min(rows, xppautMostRows))+xppautSpareRows)
	}
	switch {
	case m.Discrete:
		return withRows(span)
	case m.Noisy, m.Delayed, m.HasEvents:
		// dt is part of what noise means, and XPPAUT's accuracy at delays and events rests on it.
		return withRows(span / optionOf(text, "dt", xppautStep))
	}
	return withOption(text, "dt", number.Round(span/xppautFlowRows, xppautStepDigits))
}

// optionPattern matches an @ line up to an option's value, and then that value.
func optionPattern(name string) *regexp.Regexp {
	return regexp.MustCompile(`(?m)^(@.*\b` + name + `=)([^,\s]+)`)
}

func withOption(text, name string, value float64) string {
	return optionPattern(name).ReplaceAllString(text, "${1}"+number.Exact(value))
}

func optionOf(text, name string, fallback float64) float64 {
	if match := optionPattern(name).FindStringSubmatch(text); match != nil {
		if value, err := strconv.ParseFloat(match[2], 64); err == nil {
			return value
		}
	}
	return fallback
}

// leastChangedPreset is the scene as a preset. A scene spells out its whole display, so each part goes back to
// what the model's file says, or leaves unsaid, if the scene would reopen the same.
func leastChangedPreset(s scene.Scene) dynamics.Preset {
	p := s.AsPreset()
	want := reopenedDisplay(s, p)
	restore := func(part *string, own string) {
		spelledOut := *part
		*part = own
		if reopenedDisplay(s, p) != want {
			*part = spelledOut
		}
	}
	own := s.Model.Default.Display
	restore(&p.Display.View, own.View)
	restore(&p.Display.Vary, own.Vary)
	restore(&p.Display.Versus, own.Versus)
	restore(&p.Display.X, own.X)
	restore(&p.Display.Y, own.Y)
	restore(&p.Display.Show, own.Show)
	restore(&p.Display.Look, own.Look)
	return p
}

// reopenedDisplay is what the scene's model would show on opening, were p its own values and display.
func reopenedDisplay(s scene.Scene, p dynamics.Preset) dynamics.Display {
	saved := *s.Model
	saved.Default = p
	return s.Reopened(&saved).AsPreset().Display
}
