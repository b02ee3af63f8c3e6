package tui

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

// editor has the keys while the person types the model's text.
type editor struct {
	*session
	save func()
}

func (s *session) openEditor() {
	if s.draft == nil {
		s.draft = newDraft(s.scene)
	}
	s.anchorDraft()
	s.typing = true
}

func (e editor) close() {
	e.typing = false
	e.onceRead(func() {
		if note := e.draft.undeclaredNote(); note != "" && e.draft.fault == nil {
			e.warn(note)
		}
	})
}

// takesAlt reports whether a key is one that terminals send for moving or deleting by words.
func (e editor) takesAlt(pressed tea.KeyPressMsg) bool {
	return e.typing && e.dialog == nil && strings.ContainsRune("bfd", pressed.Code)
}

func (e editor) press(message tea.KeyPressMsg) {
	d := e.draft
	switch pressed := message.String(); {
	case e.tooSmall(): // nobody should type unseen
		if pressed == "q" {
			e.quit()
		}
	case pressed == "esc":
		e.close()
	case pressed == "ctrl+s":
		e.save()
	case pressed == "ctrl+g":
		if fault, placed := errors.AsType[*dynamics.ParseError](d.fault); placed {
			d.moveTo(d.placeOf(fault.Line-1, fault.Column-1), false)
		}
	case pressed == "ctrl+r":
		e.leaveDraft("Go back to the original?", e.revert)
	case pressed == "ctrl+z":
		e.step(d.undo, "Nothing to undo.")
	case pressed == "ctrl+y":
		e.step(d.redo, "Nothing to redo.")
	default:
		e.edit(func() error { return d.press(message, d.rows) })
	}
}

func (e editor) paste(message tea.PasteMsg) {
	e.notice = notice{}
	e.edit(func() error { return e.draft.insert(plainText(message.Content)) })
}

// edit carries out something that may change the text.
func (e editor) edit(act func() error) {
	before := e.draft.text
	if err := act(); err != nil {
		e.fail(err)
	}
	if e.draft.text != before {
		e.readDraft(typingPause)
	}
}

func (e editor) step(take func() bool, otherwise string) {
	if take() {
		e.readDraft(typingPause)
	} else {
		e.inform(otherwise)
	}
}

// revert goes back to the text that the draft came from, or to the file's if that has changed since.
func (e editor) revert() {
	d := e.draft
	d.setText(d.origin.Model.OwnText())
	d.kept = d.text
	d.overtaken = false
	e.readDraft(0)
}

// status is what the status line must say of the draft, if anything.
func (e editor) status() notice {
	d := e.draft
	if d == nil {
		return notice{}
	}
	opening := "E, then "
	if e.typing {
		opening = ""
	}
	var said notice
	if d.overtaken && d.unsaved() {
		const text = "%s has changed on disk. Your edits are kept; %sCtrl-R loads the file instead. "
		said = notice{fmt.Sprintf(text, filepath.Base(d.origin.Path), opening), chart.Warning}
	}
	switch note := d.undeclaredNote(); {
	case d.fault != nil && e.typing:
		said = notice{said.text + d.faultText(), chart.Unstable}
	case d.fault != nil:
		said = notice{said.text + "This is the last good model; E edits it. " + d.faultText(), chart.Unstable}
	case e.typing && note != "":
		said = notice{said.text + note, chart.Warning}
	case e.typing && said.text == "" && len(e.scene.Model.Warnings) > 0:
		said = notice{e.scene.Model.Warnings[0], chart.Warning}
	}
	said.text = strings.TrimSpace(said.text)
	return said
}

func (d *draft) faultText() string {
	if fault, placed := errors.AsType[*dynamics.ParseError](d.fault); placed {
		return fmt.Sprintf("Line %d, column %d: %s", fault.Line, fault.Column, fault.Message)
	}
	return d.fault.Error()
}

func (d *draft) undeclaredNote() string {
	switch len(d.undeclared) {
	case 0:
		return ""
	case 1:
		return d.undeclared[0] + " has no value, so it became a slider at 1."
	}
	return "These have no value, so they became sliders at 1: " + strings.Join(d.undeclared, ", ") + "."
}
