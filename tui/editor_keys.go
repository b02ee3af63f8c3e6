package tui

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"charm.land/bubbles/v2/textarea"
	tea "charm.land/bubbletea/v2"
)

// excerptReach is how many bytes on either side of the cursor the textarea is given: several words.
// Given a whole file, it would cut that at 10,000 lines, turn its tabs into spaces, and render all of it at each key.
const excerptReach = 200

// keyboard turns keys into changes of a buffer. The textarea does so within a line, where it knows
// characters, words and their keys.
type keyboard struct {
	buffer
	area textarea.Model
	// column is the one that a run of moves up and down keeps to, or noColumn.
	column int
}

const noColumn = -1

func newKeyboard(text string) keyboard {
	area := textarea.New()
	area.MaxWidth = 0
	area.ShowLineNumbers = false
	area.KeyMap.Paste.SetEnabled(false) // these would use the server's clipboard
	area.KeyMap.CopySelection.SetEnabled(false)
	area.SetVirtualCursor(false)
	area.SetHeight(1)
	area.SetWidth(2*excerptReach + 2)
	area.Focus()
	return keyboard{buffer: buffer{text: text}, area: area, column: noColumn}
}

// press carries out a key that moves, selects or changes text. A page is that many lines.
func (k *keyboard) press(message tea.KeyPressMsg, page int) error {
	selecting := message.Mod.Contains(tea.ModShift) && message.Text == ""
	if selecting {
		message.Mod &^= tea.ModShift
	}
	pressed := message.String()
	steps := map[string]int{"up": -1, "ctrl+p": -1, "down": 1, "ctrl+n": 1, "pgup": -page, "pgdown": page}
	if lines, isVertical := steps[pressed]; isVertical && message.Text == "" {
		k.moveLines(lines, selecting)
		return nil
	}
	k.column = noColumn
	if message.Text != "" {
		return k.insert(plainText(message.Text))
	}
	switch pressed {
	case "enter", "ctrl+j":
		return k.insert("\n")
	case "tab", "space":
		return k.insert(" ")
	case "home":
		k.moveTo(k.lineStart(k.cursor), selecting)
	case "end", "ctrl+e":
		k.moveTo(k.lineEnd(k.cursor), selecting)
	case "ctrl+home":
		k.moveTo(0, selecting)
	case "ctrl+end":
		k.moveTo(len(k.text), selecting)
	case "ctrl+a":
		k.moveTo(0, false)
		k.moveTo(len(k.text), true)
	default:
		return k.editLine(message, selecting)
	}
	return nil
}

func (k *keyboard) moveLines(lines int, selecting bool) {
	line, column := k.position()
	if k.column == noColumn {
		k.column = column
	}
	k.moveTo(k.placeOf(line+lines, k.column), selecting)
}

func (k *keyboard) editLine(message tea.KeyPressMsg, selecting bool) error {
	pressed := message.String()
	deletes := message.Code == tea.KeyBackspace || message.Code == tea.KeyDelete || pressed == "ctrl+h"
	start, end := k.lineStart(k.cursor), k.lineEnd(k.cursor)
	switch {
	case deletes && k.mark != k.cursor:
		return k.insert("")
	case pressed == "ctrl+u" && start < k.cursor: // these two may reach beyond the excerpt
		return k.replace(start, k.cursor, "")
	case pressed == "ctrl+k" && k.cursor < end:
		return k.replace(k.cursor, end, "")
	}
	from, to := k.excerpt(start, end)
	old := []rune(k.text[from:to])
	before := utf8.RuneCountInString(k.text[from:k.cursor])
	shown, edited, after := k.throughTextarea(old, before, message)
	placeOf := func(i int) int { return from + len(string(old[:i])) }
	if string(shown) == string(edited) {
		if after != before || !selecting && isArrow(message) {
			k.moveTo(placeOf(after), selecting)
		}
		return nil
	}
	head, tail := commonEnds(shown, edited, min(before, after))
	return k.replace(placeOf(head), placeOf(len(old)-tail), string(edited[head:len(edited)-tail]))
}

func isArrow(message tea.KeyPressMsg) bool {
	return message.Code == tea.KeyLeft || message.Code == tea.KeyRight
}

// excerpt is the part of the line from start to end that is near the cursor, with any line break that touches it.
func (k *keyboard) excerpt(start, end int) (from, to int) {
	if k.cursor == start {
		start = max(0, start-1)
	}
	if k.cursor == end {
		end = min(len(k.text), end+1)
	}
	from, to = max(start, k.cursor-excerptReach), min(end, k.cursor+excerptReach)
	for from < k.cursor && !utf8.RuneStart(k.text[from]) {
		from++
	}
	for to < end && !utf8.RuneStart(k.text[to]) {
		to++
	}
	return from, to
}

// throughTextarea returns text as the textarea holds it, what a key makes of that, and the cursor's new index.
func (k *keyboard) throughTextarea(text []rune, cursor int, message tea.KeyPressMsg) (shown, edited []rune, at int) {
	shown = []rune(strings.Map(func(r rune) rune {
		if r == utf8.RuneError || unicode.IsControl(r) && r != '\n' {
			return ' ' // the textarea would drop or widen it
		}
		return r
	}, string(text)))
	k.area.SetValue(string(shown[cursor:]))
	k.area.MoveToBegin()
	k.area.InsertString(string(shown[:cursor]))
	k.area, _ = k.area.Update(message)
	value := k.area.Value()
	at = k.area.Column()
	for _, line := range strings.SplitAfter(value, "\n")[:k.area.Line()] {
		at += utf8.RuneCountInString(line)
	}
	return shown, []rune(value), at
}

// commonEnds counts the characters that two texts share at their head, up to a limit, and then at their tail.
func commonEnds(a, b []rune, mostHead int) (head, tail int) {
	shorter := min(len(a), len(b))
	for head < min(shorter, mostHead) && a[head] == b[head] {
		head++
	}
	for head+tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head, tail
}
