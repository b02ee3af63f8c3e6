package odefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/words/number"
)

// mostArrayStarts is how many lines x[1..9](0)= XPPAUT keeps.
const mostArrayStarts = 50

// setMember changes the value that one member of an array has from it. The others keep theirs.
func (e *Editor) setMember(it item, value float64) {
	m := it.whole.line.member
	switch it.kind {
	case arrayStartItem:
		e.arrayStarts[it.name.lower()] = value
	case initItem: // a later init overrides it
		e.newStarts = append(e.newStarts, it.name.String()+"="+number.Exact(value))
	default: // a parameter can be declared only once, and a later start would leave the past behind
		if e.members[m.array] == nil {
			e.members[m.array] = map[int][]splice{}
		}
		e.members[m.array][m.j] = append(e.members[m.array][m.j], e.itemSplices(it, value)...)
	}
}

// splitArray repeats the text of an array for each changed member, and for each run of members between those.
// So the names keep their order, which shift depends on. A block's equations stay behind in it, if they can.
func (e *Editor) splitArray(a *array, changes map[int][]splice) []splice {
	whole := e.source.stretch(a.top, a.bottom)
	lineEnd := e.source.lineEndNear(a.top.firstNumber() - 1)
	wouldReorder := e.file.places.shiftsConstants && slices.ContainsFunc(a.equations, declaresConstant)
	keepsBlock := len(a.equations) > 0 && !wouldReorder
	var dropped []splice
	if keepsBlock {
		dropped = e.removals(a.equations)
	}
	var copies []string
	for k := 0; k < a.size(); k++ {
		first := a.at(k)
		for changes[first] == nil && k+1 < a.size() && changes[a.at(k+1)] == nil {
			k++
		}
		splices := slices.Concat(changes[first], dropped)
		for _, r := range a.ranges {
			splices = append(splices, e.source.replace(r, rangeText(first, a.at(k)))...)
		}
		copies = append(copies, e.source.excerpt(whole.from, whole.to, splices))
	}
	whole.text = strings.Join(copies, lineEnd)
	if !keepsBlock {
		return []splice{whole}
	}
	return append(e.removals(a.lists), splice{from: whole.from, to: whole.from, text: whole.text + lineEnd})
}

// declaresConstant reports whether an equation's name takes a place among the parameters, for shift.
func declaresConstant(l *line) bool {
	return l.all().hasPrefix("!") || !l.all().contains("=") // the latter is a wiener line
}

func (e *Editor) removals(lines []*line) []splice {
	var splices []splice
	for _, l := range lines {
		splices = append(splices, e.replaceLine(l, nil))
	}
	return splices
}

// stretch covers the lines from top to bottom, without the last line end.
func (s source) stretch(top, bottom *line) splice {
	return splice{from: s.rows[top.firstNumber()-1].from, to: s.rows[bottom.lastNumber()-1].to}
}

func rangeText(first, last int) string { return fmt.Sprintf("[%d..%d]", first, last) }

// excerpt is s.text[from:to] with splices that lie inside it. One that overlaps an earlier one is left out.
func (s source) excerpt(from, to int, splices []splice) string {
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Compare(a.from, b.from) })
	var text strings.Builder
	for _, change := range splices {
		if change.from >= from {
			text.WriteString(s.text[from:change.from] + change.text)
			from = change.to
		}
	}
	return text.String() + s.text[from:to]
}

// arrayStartEdits overrides starts of the form x[1..9](0)=, which only another such line can do. Where XPPAUT
// would not keep so many, it turns them all into comments, and gives their members as items of init.
func (e *Editor) arrayStartEdits() (splices []splice, lines, items []string) {
	written := e.file.places.arrayStarts
	needed := len(written)
	for _, q := range e.file.States {
		it := e.file.places.values[strings.ToLower(q.Name)]
		if it.kind != arrayStartItem {
			continue
		}
		value, changed := e.arrayStarts[it.name.lower()]
		switch m := it.whole.line.member; {
		case !changed:
			value = q.Value
		case m.array.size() == 1:
			splices = append(splices, e.itemSplices(it, value)...)
		default:
			needed++
			lines = append(lines, memberName(it)+"(0)="+number.Exact(value))
		}
		items = append(items, q.Name+"="+number.Exact(value))
	}
	if len(lines) == 0 || needed <= mostArrayStarts {
		return splices, lines, nil
	}
	splices = nil
	for _, l := range written {
		at := e.source.rows[l.firstNumber()-1].from
		splices = append(splices, splice{from: at, to: at, text: "# "})
	}
	return splices, nil, items
}

// memberName is the name of an item as an array of one, such as x[3..3].
func memberName(it item) string {
	m := it.whole.line.member
	name := it.name.written().String()
	return strings.Replace(name, m.array.ranges[0].String(), rangeText(m.j, m.j), 1)
}
