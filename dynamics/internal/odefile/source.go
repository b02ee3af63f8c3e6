package odefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// source leads from what the reader saw back to the bytes of the file.
type source struct {
	contents []byte
	// text is contents as UTF-8, with its own line ends.
	text string
	rows []row
}

// row is a physical line, as offsets in source.text. Its line end lies between to and next.
type row struct{ from, to, next int }

// splice replaces source.text[from:to].
type splice struct {
	from, to int
	text     string
}

func newSource(contents []byte) (source, error) {
	text, err := toUTF8(contents)
	s := source{contents: contents, text: text}
	ends := lineEnds()
	from := len(text) - len(strings.TrimPrefix(text, "\ufeff")) // a byte-order mark belongs to no line
	for at := from; at < len(text); {
		i := slices.IndexFunc(ends, func(end string) bool { return strings.HasPrefix(text[at:], end) })
		if i < 0 {
			at++
			continue
		}
		next := at + len(ends[i])
		s.rows = append(s.rows, row{from: from, to: at, next: next})
		from = next
		at = next
	}
	s.rows = append(s.rows, row{from: from, to: len(text), next: len(text)})
	return s, err
}

// lineEndNear is the line end of a row, or else of the one before it.
func (s source) lineEndNear(index int) string {
	if len(s.rows) == 1 {
		return "\n"
	}
	r := s.rows[min(index, len(s.rows)-2)] // the last row has none
	return s.text[r.to:r.next]
}

// offset finds in s.text the end of the first n bytes of a physical line. The reader replaces
// characters one for one, except the invisible ones, which it drops.
func (s source) offset(part physicalLine, n int) int {
	at := s.rows[part.number-1].from
	for left := utf8.RuneCountInString(part.text[:n]); left > 0; {
		r, size := utf8.DecodeRuneInString(s.text[at:])
		at += size
		if printableRune(r) >= 0 {
			left--
		}
	}
	return at
}

// replace puts text in place of a span that is not empty. If that is continued over several lines, the breaks stay.
func (s source) replace(old span, text string) []splice {
	old = old.written()
	var splices []splice
	for i, part := range old.line.parts {
		from := max(old.from, part.offset)
		to := old.to
		if i+1 < len(old.line.parts) {
			to = min(to, old.line.parts[i+1].offset)
		}
		if from < to {
			splices = append(splices, splice{
				from: s.offset(part, from-part.offset),
				to:   s.offset(part, to-part.offset),
				text: text,
			})
			text = ""
		}
	}
	return splices
}

// insertAfter puts text right after a span that is not empty.
func (s source) insertAfter(old span, text string) splice {
	pieces := s.replace(old, "")
	end := pieces[len(pieces)-1].to
	return splice{from: end, to: end, text: text}
}

// apply makes splices that do not overlap. All other bytes are copied, even those that do not decode.
func (s source) apply(splices []splice) ([]byte, error) {
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Compare(a.from, b.from) })
	fileEncoding := cmp.Or(detectEncoding(s.contents), encoding.Nop)
	decoder := fileEncoding.NewDecoder()
	rest := s.contents
	if appends := len(splices) > 0 && splices[len(splices)-1].from == len(s.text); appends {
		// Part of a character at the end of a UTF-16 file would put all that follows out of step.
		space, _ := encodeWithoutMark(fileEncoding, " ")
		rest = rest[:len(rest)-len(rest)%len(space)]
	}
	// take splits off the bytes that decode to the next n of s.text: the decoder stops when it has filled n.
	take := func(n int) []byte {
		_, used, _ := decoder.Transform(make([]byte, n), rest, true)
		taken := rest[:used]
		rest = rest[used:]
		return taken
	}
	var result []byte
	at := 0
	for _, change := range splices {
		if change.from < at {
			return nil, errors.New("a line that saving rewrites stands inside an array; move it out")
		}
		encoded, err := encodeWithoutMark(fileEncoding, change.text)
		if err != nil {
			return nil, fmt.Errorf("the file's encoding cannot hold %q", change.text)
		}
		result = append(result, take(change.from-at)...)
		result = append(result, encoded...)
		take(change.to - change.from)
		at = change.to
	}
	return append(result, rest...), nil
}

// encodeWithoutMark encodes text as it stands after another character, where no byte-order mark is written.
func encodeWithoutMark(e encoding.Encoding, text string) (string, error) {
	lead, err := e.NewEncoder().String(" ")
	if err != nil {
		return "", err
	}
	encoded, err := e.NewEncoder().String(" " + text)
	return strings.TrimPrefix(encoded, lead), err
}
