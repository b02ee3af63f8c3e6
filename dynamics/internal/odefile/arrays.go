package odefile

import (
	"slices"
	"strings"
)

const (
	// maxMembers bounds one range. It leaves room for several parameters to each state of the largest model.
	maxMembers = 10_000
	// maxArrayBytes bounds all arrays written out, to what is read in about a second.
	maxArrayBytes = 4 * MaxBytes
)

// array is a line with a range such as [1..9], or a block from %[1..9] to %. As in XPPAUT, it stands for its
// text written once for each j of the range, with a number in place of every index.
type array struct {
	first, last int
	// ranges are where the text gives first and last.
	ranges []span
	// top and bottom are its first and last lines.
	top, bottom *line
	// equations and lists are the lines between those of a block, apart from comments.
	equations, lists []*line
}

func (a *array) size() int { return max(a.last-a.first, a.first-a.last) + 1 }

// at is the j of the k-th member. A range may count down.
func (a *array) at(k int) int {
	if a.last < a.first {
		return a.first - k
	}
	return a.first + k
}

// member says how a line was made from a written one.
type member struct {
	written *line
	// array is nil if the line has only indexes such as [3].
	array   *array
	j       int
	numbers []substitution
}

// substitution is a number at from:to of a member's text, in place of an index.
type substitution struct {
	from, to int
	index    span
}

// array is the one that l is a member of, or nil.
func (l *line) array() *array {
	if l.member == nil {
		return nil
	}
	return l.member.array
}

// written is the stretch of the file that s came from. It takes in the whole of any index that s touches.
func (s span) written() span {
	m := s.line.member
	if m == nil {
		return s
	}
	w := span{line: m.written, from: s.from, to: s.to}
	for _, n := range m.numbers {
		switch {
		case s.from >= n.to:
			w.from = n.index.to + s.from - n.to
		case s.from >= n.from:
			w.from = n.index.from
		}
		if s.to > n.from {
			w.to = n.index.to + max(s.to-n.to, 0)
		}
	}
	return w
}

// readLine reads a line that is in no block.
func (r *reader) readLine(l *line) error {
	indexes := findIndexes(l)
	if len(indexes) == 0 {
		return r.statement(l.all())
	}
	a := &array{top: l, bottom: l}
	for _, x := range indexes {
		if !x.isRange {
			continue
		}
		if len(a.ranges) > 0 && (x.first != a.first || x.last != a.last) {
			return r.errorAt(x.at, "a line takes one range; give this array a line of its own")
		}
		a.first, a.last = x.first, x.last
		a.ranges = append(a.ranges, x.at)
	}
	if len(a.ranges) > 1 {
		r.warn(a.ranges[0], "XPPAUT would take only the last range of a line as one; write [j] for the others")
	}
	if len(a.ranges) == 0 {
		a = nil
	}
	return r.readMembers(a, []template{{l, indexes}})
}

// opensBlock returns the range of a line %[1..9].
func opensBlock(l *line) (index, bool) {
	s := l.all()
	if !s.hasPrefix("%") || !s.skip(1).hasPrefix("[") {
		return index{}, false
	}
	x, valid := parseIndex(s.skip(1))
	return x, valid && x.isRange
}

// readBlock reads the block that lines start with, and returns the number of its lines.
func (r *reader) readBlock(lines []*line, header index) (int, error) {
	length := slices.IndexFunc(lines[1:], func(l *line) bool { return l.all().hasPrefix("%") })
	if length < 0 {
		return 0, r.errorAt(lines[0].all(), "this block is never closed; end it with a line that holds only %%")
	}
	bottom := lines[length+1]
	if inner, opens := opensBlock(bottom); opens {
		return 0, r.errorAt(inner.at, "blocks do not nest; end the one above with a line that holds only %%")
	}
	a := &array{first: header.first, last: header.last, ranges: []span{header.at}, top: lines[0], bottom: bottom}
	var body []template
	for _, l := range lines[1:][:length] {
		indexes := findIndexes(l)
		if i := slices.IndexFunc(indexes, func(x index) bool { return x.isRange }); i >= 0 {
			return 0, r.errorAt(indexes[i].at, "the block gives the range; write [j] here")
		}
		if len(indexes) > 0 || !isProse(l.text) {
			body = append(body, template{l, indexes})
		} else if err := r.statement(l.all()); err != nil {
			return 0, err
		}
	}
	shown := len(r.file.Equations)
	err := r.readMembers(a, body)
	if len(a.equations) > 0 {
		r.file.Equations = append(slices.Insert(r.file.Equations, shown, a.top.all().String()), "%")
	}
	return length + 2, err
}

// readMembers reads the lines once for each member of a, or just once if that is nil.
func (r *reader) readMembers(a *array, lines []template) error {
	count := 1
	if a != nil {
		if err := r.admit(a, lines); err != nil {
			return err
		}
		count = a.size()
	}
	for k := range count {
		for _, t := range lines {
			l, err := r.writeOut(t, a, k)
			if err != nil {
				return err
			}
			shown := len(r.file.Equations)
			if err := r.statement(l.all()); err != nil {
				return err
			}
			isEquation := len(r.file.Equations) > shown
			r.file.Equations = r.file.Equations[:shown]
			if k == 0 {
				r.noteWritten(a, t.line, isEquation)
			}
		}
	}
	return nil
}

// noteWritten records a line of a, which may be nil. An equation is shown once, as it is written.
func (r *reader) noteWritten(a *array, l *line, isEquation bool) {
	if isEquation {
		r.file.Equations = append(r.file.Equations, l.all().String())
	}
	switch {
	case a == nil, isProse(l.text):
	case isEquation:
		a.equations = append(a.equations, l)
	default:
		a.lists = append(a.lists, l)
	}
}

// admit checks an array against the limits, before any of it is written out.
func (r *reader) admit(a *array, lines []template) error {
	states := len(r.file.States)
	r.arrayBytes += min(a.size(), maxMembers) // even an empty block takes time
	for _, t := range lines {
		r.arrayBytes += min(a.size(), maxMembers) * (len(t.line.text) + 1)
		if left, _, _ := t.line.all().cut("="); namesRate(left.packed()) {
			states += min(a.size(), maxMembers)
		}
	}
	switch {
	case states > MaxStates:
		return r.errorAt(a.ranges[0], "more than the limit of %d states", MaxStates)
	case a.size() > maxMembers:
		return r.errorAt(a.ranges[0], "more than the limit of %d members in one array", maxMembers)
	case r.arrayBytes > maxArrayBytes:
		return r.errorAt(a.ranges[0], "written out, the arrays are larger than the limit of 4 MB")
	}
	return nil
}

// namesRate reports whether the packed left side of an equation is that of a state.
func namesRate(left string) bool {
	hasEnding := func(ending string) bool { return strings.HasSuffix(left, ending) }
	return !isProse(left) && (hasEnding("'") || hasEnding("/dt") || hasEnding("(t+1)"))
}
