package tui

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nullcline/nullcline/internal/subject/catalog"
)

// buffer is the text being edited. Places in it are byte offsets.
type buffer struct {
	text   string
	cursor int
	// The selection lies between mark and the cursor.
	mark int
	// done and undone hold the edits that undo and redo take back, the latest last.
	done, undone []edit
	// joinable says that the next letter belongs to the last edit.
	joinable bool
}

// edit replaces removed, which starts at a place, with inserted. cursor is where that was before.
type edit struct {
	at, cursor        int
	removed, inserted string
}

// undoBytes bounds a visitor's undo history, at a few replacements of the largest text.
const undoBytes = 4 * catalog.MostBytes

var errTextTooLong = errors.New("nothing was inserted: the text would be larger than the limit of 1 MB")

func (b *buffer) selection() (from, to int) { return min(b.mark, b.cursor), max(b.mark, b.cursor) }

func (b *buffer) moveTo(place int, selecting bool) {
	b.cursor = place
	b.joinable = false
	if !selecting {
		b.mark = place
	}
}

// insert puts text in place of the selection.
func (b *buffer) insert(text string) error {
	from, to := b.selection()
	return b.replace(from, to, text)
}

// replace makes one step to undo. The letters of a word share theirs.
func (b *buffer) replace(from, to int, text string) error {
	if len(text) > to-from && len(b.text)+len(text)-(to-from) > catalog.MostBytes {
		return errTextTooLong
	}
	if from == to && text == "" {
		return nil
	}
	e := edit{at: from, cursor: b.cursor, removed: strings.Clone(b.text[from:to]), inserted: text}
	isLetter := utf8.RuneCountInString(text) == 1 && !strings.ContainsAny(text, " \n")
	if b.joinable && isLetter && from == to {
		b.done[len(b.done)-1].inserted += text
	} else {
		b.remember(e)
	}
	b.undone = nil
	b.apply(e)
	b.joinable = isLetter
	return nil
}

func (b *buffer) remember(e edit) {
	b.done = append(b.done[max(0, len(b.done)-undoDepth):], e)
	size := 0
	for _, kept := range b.done {
		size += len(kept.removed) + len(kept.inserted)
	}
	for size > undoBytes && len(b.done) > 1 {
		size -= len(b.done[0].removed) + len(b.done[0].inserted)
		b.done[0] = edit{}
		b.done = b.done[1:]
	}
}

func (b *buffer) apply(e edit) {
	b.text = b.text[:e.at] + e.inserted + b.text[e.at+len(e.removed):]
	b.moveTo(e.at+len(e.inserted), false)
}

// undo reports whether there was an edit to take back.
func (b *buffer) undo() bool {
	if len(b.done) == 0 {
		return false
	}
	e := b.done[len(b.done)-1]
	b.done = b.done[:len(b.done)-1]
	b.undone = append(b.undone, e)
	b.apply(edit{at: e.at, removed: e.inserted, inserted: e.removed})
	b.moveTo(e.cursor, false)
	return true
}

func (b *buffer) redo() bool {
	if len(b.undone) == 0 {
		return false
	}
	e := b.undone[len(b.undone)-1]
	b.undone = b.undone[:len(b.undone)-1]
	b.done = append(b.done, e)
	b.apply(e)
	return true
}

// setText replaces all the text, as one step to undo, and keeps the cursor's line and column.
func (b *buffer) setText(text string) {
	if text == b.text {
		return
	}
	line, column := b.position()
	e := edit{cursor: b.cursor, removed: b.text, inserted: text}
	b.remember(e)
	b.undone = nil
	b.apply(e)
	b.moveTo(b.placeOf(line, column), false)
}

func (b *buffer) lineStart(place int) int { return strings.LastIndexByte(b.text[:place], '\n') + 1 }

func (b *buffer) lineEnd(place int) int {
	if i := strings.IndexByte(b.text[place:], '\n'); i >= 0 {
		return place + i
	}
	return len(b.text)
}

// position is the cursor's line and character, counted from 0.
func (b *buffer) position() (line, column int) {
	start := b.lineStart(b.cursor)
	return strings.Count(b.text[:start], "\n"), utf8.RuneCountInString(b.text[start:b.cursor])
}

// placeOf returns the nearest place to a line and a character.
func (b *buffer) placeOf(line, column int) int {
	start := 0
	for ; line > 0 && b.lineEnd(start) < len(b.text); line-- {
		start = b.lineEnd(start) + 1
	}
	end := b.lineEnd(start)
	for offset := range b.text[start:end] {
		if column <= 0 {
			return start + offset
		}
		column--
	}
	return end
}

// plainText gives text \n line ends, and drops what would control a terminal.
func plainText(text string) string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n", "\ufeff", "").Replace(text)
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}
