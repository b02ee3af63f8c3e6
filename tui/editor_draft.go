package tui

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// typingPause is longer than the gap between the letters of a word, and too short to seem a wait.
const typingPause = 200 * time.Millisecond

// draft is the text of the open model, from when the editor first opens until another model does.
type draft struct {
	keyboard
	// origin has the model that the text came from, and the target that opens it.
	origin scene.Scene
	// kept is the text as it was last opened or saved.
	kept string
	// overtaken says that the file has changed under unsaved edits.
	overtaken bool
	// anchor and anchorHistory are from when the editor was last opened. Each version of the text starts from them,
	// so that a half-typed one costs no slider its value, and no plot its axes.
	anchor        scene.Scene
	anchorHistory []scene.Scene

	reader worker
	// reading lets one version be read at a time, since the parser stops only between its passes.
	reading sync.Mutex
	// read is the text that fault and undeclared belong to. whenRead waits for that to be the present text.
	read       string
	fault      error
	undeclared []string
	whenRead   []func()

	// top is the first line on the screen, and rows how many fit.
	top, rows int
}

func newDraft(s scene.Scene) *draft {
	s = s.WithSource(scene.DataSource{}) // data move the start of the model, but not of its text
	text := s.Model.OwnText()
	d := &draft{keyboard: newKeyboard(text), origin: s, kept: text, read: text, rows: 1}
	d.top = firstEquationLine(text)
	d.moveTo(d.lineEnd(d.placeOf(d.top, 0)), false)
	return d
}

// firstEquationLine passes over the comments at the top of a text.
func firstEquationLine(text string) int {
	number := 0
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.ContainsAny(line[:1], `#%"`) {
			return number
		}
		number++
	}
	return 0
}

// unsaved may be asked of a nil draft.
func (d *draft) unsaved() bool { return d != nil && d.text != d.kept }

// isModel reports whether the scene's model is that of the present text.
func (d *draft) isModel() bool { return d.read == d.text && d.fault == nil }

const unsavedWarning = "The text that you typed is not saved."

// leaveDraft does something that drops the draft, and asks first if that would lose text.
func (s *session) leaveDraft(query string, act func()) {
	objection := ""
	if s.draft.unsaved() {
		objection = unsavedWarning
	}
	s.confirm(objection, query, act)
}

// dropDraft forgets the text, and undo forgets the model that only it described.
func (s *session) dropDraft() {
	if s.draft == nil {
		return
	}
	if typed := s.scene.Written(); typed != s.draft.origin.Model {
		s.history = slices.DeleteFunc(s.history, func(earlier scene.Scene) bool {
			return earlier.Written() == typed
		})
	}
	s.draft.reader.stop()
	s.draft = nil
	s.typing = false
}

func (s *session) anchorDraft() {
	s.draft.anchor = s.scene
	s.draft.anchorHistory = slices.Clone(s.history)
}

// restartDraft takes the text of the scene's model, which has just come from its file.
func (s *session) restartDraft() {
	d := s.draft
	if d == nil {
		return
	}
	d.reader.stop()
	d.origin = s.scene.WithSource(scene.DataSource{})
	d.setText(d.origin.Model.OwnText())
	d.kept = d.text
	d.read = d.text
	d.overtaken = false
	d.fault = nil
	d.undeclared = nil
	s.anchorDraft()
	d.announceRead()
}

// readDraft has the scene follow the text, unless that changes again within a pause.
func (s *session) readDraft(pause time.Duration) {
	d := s.draft
	text, origin, models := d.text, d.origin, s.Catalog
	var turns *classroom.Turns
	if s.Visit != nil {
		turns = s.Visit.Commands
	}
	s.start(&d.reader, func(j job) error {
		if !sleep(j, pause) {
			return nil
		}
		d.reading.Lock()
		defer d.reading.Unlock()
		m := origin.Model
		var undeclared []string
		var err error
		if text != m.OwnText() {
			err = turns.Take(j, func(ctx context.Context) (err error) {
				m, undeclared, err = models.Edited(ctx, origin, text)
				return err
			})
		}
		j.post(func() {
			d.read = text
			d.fault = err
			if err == nil {
				d.undeclared = undeclared
				d.fault = s.followDraft(m)
			}
			d.announceRead()
		})
		return nil
	})
}

func (d *draft) announceRead() {
	waiting := d.whenRead
	d.whenRead = nil
	for _, act := range waiting {
		act()
	}
}

// onceRead does something as soon as the scene has caught up with the text.
func (s *session) onceRead(act func()) {
	if s.draft == nil || s.draft.read == s.draft.text {
		act()
		return
	}
	s.draft.whenRead = append(s.draft.whenRead, act)
	s.readDraft(0)
}

func (s *session) followDraft(m *dynamics.Model) error {
	d := s.draft
	if !s.typing {
		s.anchorDraft() // sliders may have moved since the editor closed
	}
	from := withEditedValues(d.anchor, m)
	from.Target = catalog.Typed
	if m == d.origin.Model {
		from.Target = d.origin.Target
	}
	return s.replaceModel(from, d.anchorHistory, m)
}

// withEditedValues lets a value that the text of m has changed win over a slider and a preset.
func withEditedValues(s scene.Scene, m *dynamics.Model) scene.Scene {
	values := s.Values.Clone()
	takeChanges := func(before, after dynamics.Values) {
		for i, p := range s.Model.Parameters {
			if k, err := m.Parameter(p.Name); err == nil && before.Parameters[i] != after.Parameters[k] {
				values.Parameters[i] = after.Parameters[k]
			}
		}
		for i, state := range s.Model.States {
			if k, err := m.State(state.Name); err == nil && before.Start[i] != after.Start[k] {
				values.Start[i] = after.Start[k]
			}
		}
		if before.Time != after.Time {
			values.Time = after.Time
		}
	}
	if p, err := m.Preset(s.Preset); err == nil {
		takeChanges(s.Base(), p.Values)
	}
	takeChanges(s.Model.Default.Values, m.Default.Values)
	s.Values = values
	return s
}

// wholeText is a scene as the file that saving would write, in UTF-8.
func wholeText(ctx context.Context, s scene.Scene) string {
	var file bytes.Buffer
	if err := (export.Job{Scene: s}).Write(ctx, &file, ".ode"); err != nil || !utf8.Valid(file.Bytes()) {
		return plainText(s.Model.Text())
	}
	return plainText(file.String())
}

// printDraft leaves on the terminal any text that would otherwise be lost with the explorer.
func (s *session) printDraft(w io.Writer) {
	d := s.draft
	if d == nil || !d.unsaved() && s.scene.Target != catalog.Typed {
		return
	}
	heading, text := "The model's text:", plainText(d.text)
	if d.unsaved() {
		heading = unsavedWarning + " Here it is:"
	}
	if d.isModel() {
		text = wholeText(context.WithoutCancel(s.ctx), s.scene)
	}
	fmt.Fprintf(w, "%s\n\n%s\n\n", heading, strings.TrimRight(text, "\n"))
}
