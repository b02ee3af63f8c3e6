package odefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/words/number"
)

// longestList is the length in bytes at which a written list goes on in a new line. XPPAUT reads 1024 at a time.
const longestList = 500

// places are the parts of a file that saving may change.
type places struct {
	// values holds the item that counts for each parameter and start, by name in lower case.
	values           map[string]item
	total, startTime *item
	// marks holds the marked comments by their first word.
	marks map[string][]*line
	done  *line
	// arrayStarts are the lines x[1..9](0)=.
	arrayStarts []*line
	// shiftsConstants says that a formula depends on the order of the parameters and their like.
	shiftsConstants bool
	// format1Groups are the parts of conditions that need parentheses to keep their meaning outside format 1.
	format1Groups []span
}

func newPlaces() places { return places{values: map[string]item{}, marks: map[string][]*line{}} }

// Editor collects changes to a file, and makes them without touching any other byte. Set each thing at most once.
type Editor struct {
	file    *File
	source  source
	splices []splice
	// newStarts are items, and added are whole lines, that the file has no place for yet.
	newStarts, added []string
	// marks holds the new items of marked comments, by their first word.
	marks map[string][]string
	// members holds the changes to each array that must be split, by j, and arrayStarts the new starts of those
	// states that a line x[1..9](0)= governs, by name in lower case.
	members     map[*array]map[int][]splice
	arrayStarts map[string]float64
}

// Edit starts to change the file's Contents.
func (f *File) Edit() (*Editor, error) {
	s, err := newSource(f.Contents)
	return &Editor{
		file:        f,
		source:      s,
		marks:       map[string][]string{},
		members:     map[*array]map[int][]splice{},
		arrayStarts: map[string]float64{},
	}, err
}

// SetValue changes a parameter, or the start of a state.
func (e *Editor) SetValue(name string, value float64) {
	if it, given := e.file.places.values[strings.ToLower(name)]; given && it.kind != pastItem {
		e.setItem(it, value)
		return
	}
	e.newStarts = append(e.newStarts, name+"="+number.Exact(value))
}

// SetTotal changes the length of a run.
func (e *Editor) SetTotal(total float64) { e.setOption("total", e.file.places.total, total) }

// SetStartTime changes the value of t at the start of a run.
func (e *Editor) SetStartTime(t0 float64) { e.setOption("t0", e.file.places.startTime, t0) }

func (e *Editor) setOption(name string, given *item, value float64) {
	if given != nil {
		e.setItem(*given, value)
		return
	}
	e.added = append(e.added, "@ "+name+"="+number.Exact(value))
}

// SetView replaces the items of "#: view".
func (e *Editor) SetView(items []string) { e.marks["view"] = items }

// SetBase replaces the items of "#: base".
func (e *Editor) SetBase(items []string) { e.marks["base"] = items }

func (e *Editor) setItem(it item, value float64) {
	if a := it.whole.line.array(); it.kind == arrayStartItem || (a != nil && a.size() > 1) {
		e.setMember(it, value)
		return
	}
	e.splices = append(e.splices, e.itemSplices(it, value)...)
}

func (e *Editor) itemSplices(it item, value float64) []splice {
	text := number.Exact(value)
	if old := it.value.trimRight(";"); !old.empty() {
		if value < 0 && it.hidesSign() { // so the spaces go too
			old.from = len(strings.TrimRight(old.line.text[:old.from], " "))
		}
		return e.source.replace(old, text)
	}
	if !it.whole.contains("=") {
		text = "=" + text
	}
	if after := it.whole.line.text[it.whole.to:]; after != "" && !startsWithAny(after, separators) {
		text += " "
	}
	return []splice{e.source.insertAfter(it.whole, text)}
}

// Bytes returns the file with the changes so far.
func (e *Editor) Bytes() ([]byte, error) {
	splices, startLines, startItems := e.arrayStartEdits()
	splices = append(splices, e.splices...)
	for a, changes := range e.members {
		splices = append(splices, e.splitArray(a, changes)...)
	}
	added := slices.Concat(listLines("init ", slices.Concat(e.newStarts, startItems), ","), startLines, e.added)
	place := func(word string, items []string) {
		lines := listLines("#: "+word+" ", items, " ")
		old := e.file.places.marks[word]
		if len(old) == 0 {
			added = append(added, lines...)
		}
		for _, l := range old {
			splices = append(splices, e.replaceLine(l, lines))
			lines = nil // the first takes them all
		}
	}
	if items, changed := e.version(); changed {
		place("format", items)
		splices = append(splices, e.parenthesise(e.file.places.format1Groups)...)
	}
	for _, word := range []string{"view", "base"} {
		if items, changed := e.marks[word]; changed {
			place(word, items)
		}
	}
	if e.file.unsavedPopulations {
		added = append(added, populationsMark)
	}
	if len(added) > 0 {
		splices = append(splices, e.addLines(added))
	}
	return e.source.apply(splices)
}

// version gives the new items of "#: format". It is declared along with what format 1 lacks, so that an older
// release refuses the file and does not misread it, and it goes with the last of that.
func (e *Editor) version() (items []string, changed bool) {
	f := e.file
	view, viewChanged := e.marks["view"]
	base, baseChanged := e.marks["base"]
	writesLook := MergeLooks("", strings.Join(view, " ")) != ""
	if writesLook || len(base) > 0 || f.unsavedPopulations {
		return []string{strconv.Itoa(FormatVersion)}, f.Version != FormatVersion
	}
	hadLook := f.View.Look != ""
	hadBase := len(f.places.marks["base"]) > 0
	keepsMarks := (hadLook && !viewChanged) || (hadBase && !baseChanged) || len(f.places.marks["populations"]) > 0
	hasLook := func(c Change) bool { return c.View.Look != "" }
	stillNeeded := keepsMarks || slices.ContainsFunc(slices.Concat(f.Sets, f.Tour), hasLook)
	return nil, (hadLook || hadBase) && !stillNeeded
}

// replaceLine puts any number of lines in place of a statement.
func (e *Editor) replaceLine(old *line, lines []string) splice {
	first := old.firstNumber() - 1
	from := e.source.rows[first].from
	last := e.source.rows[old.lastNumber()-1]
	if len(lines) == 0 {
		return splice{from: from, to: last.next}
	}
	return splice{from: from, to: last.to, text: strings.Join(lines, e.source.lineEndNear(first))}
}

// addLines puts lines before done, or else at the end.
func (e *Editor) addLines(lines []string) splice {
	s := e.source
	if done := e.file.places.done; done != nil {
		index := done.firstNumber() - 1
		end := s.lineEndNear(index - 1) // an equation stands above it
		at := s.rows[index].from
		return splice{from: at, to: at, text: strings.Join(lines, end) + end}
	}
	end := s.lineEndNear(len(s.rows) - 1)
	text := strings.Repeat(end, lineEndsToClose(e.file.Text)) + strings.Join(lines, end) + end
	return splice{from: len(s.text), to: len(s.text), text: text}
}

// lineEndsToClose counts the line ends that text needs before a new statement can start:
// one if its last line has none, and one more if that line is continued.
func lineEndsToClose(text string) int {
	count := 0
	if !strings.HasSuffix(text, "\n") {
		count++
	}
	lines := splitLines(text + strings.Repeat("\n", count) + "next")
	if len(lines[len(lines)-1].parts) > 1 {
		count++
	}
	return count
}

// listLines writes items after a keyword, on as few lines as XPPAUT can read.
func listLines(keyword string, items []string, separator string) []string {
	var lines []string
	for _, it := range items {
		last := len(lines) - 1
		if last >= 0 && len(lines[last])+len(it) < longestList {
			lines[last] += separator + it
		} else {
			lines = append(lines, keyword+it)
		}
	}
	return lines
}
