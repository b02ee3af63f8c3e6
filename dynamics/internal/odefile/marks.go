package odefile

import (
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// markLine collects a marked comment: one that starts with "#:". docs/format.md describes them.
func (r *reader) markLine(s span) error {
	mark := s.skip(len("#:"))
	word, rest := mark.word()
	if word.lower() == "set" {
		return r.setLine(rest)
	}
	if isClaim(mark) {
		r.claims = append(r.claims, mark)
		return nil
	}
	r.file.places.marks[word.lower()] = append(r.file.places.marks[word.lower()], s.line)
	r.marks = append(r.marks, mark)
	return nil
}

func (r *reader) applyMarks() error {
	for _, mark := range r.marks {
		if err := r.applyMark(mark); err != nil {
			return err
		}
	}
	return r.applyBase()
}

func (r *reader) applyMark(mark span) error {
	word, rest := mark.word()
	switch word.lower() {
	case "format":
		return r.checkFormat(rest)
	case "state":
		return r.markQuantity(rest, stateSymbol)
	case "param":
		return r.markQuantity(rest, parameterSymbol)
	case "require":
		return r.markCondition(rest)
	case "view":
		return r.markView(rest)
	case "base":
		items, err := r.items(rest)
		r.base = append(r.base, items...)
		return err
	case "populations":
		r.file.markPopulations()
	case "preset":
		r.markPreset(rest)
	case "period":
		return r.markPeriod(rest)
	case "time":
		return r.markTime(rest)
	case "title":
		r.file.Title = rest.String()
	case "source":
		r.file.Source = rest.String()
	case "about":
		r.file.About = append(r.file.About, rest.String())
	default:
		known := []string{
			"title", "source", "about", "state", "param", "require", "preset", "view", "base", "populations",
			"period", "time", "claim",
		}
		r.warn(mark, "%v", suggest.Unknown("marked comment", word.String(), known))
	}
	return nil
}

func (r *reader) checkFormat(s span) error {
	version, _ := strconv.Atoi(s.String())
	if version > FormatVersion {
		return r.errorAt(s, "this file was saved by a newer nullcline; upgrade to open it")
	}
	r.file.Version = version
	return nil
}

func (r *reader) markView(list span) error {
	items, err := r.items(list)
	for _, it := range items {
		if !r.file.View.set(it) {
			r.setLook(&r.file.View, it)
		}
	}
	return err
}

// markPreset reads "name | note".
func (r *reader) markPreset(s span) {
	name, note, _ := s.cut("|")
	for i, set := range r.file.Sets {
		if strings.EqualFold(set.Name, name.String()) {
			r.file.Sets[i].Text = note.String()
			return
		}
	}
	r.warn(name, "there is no set named %s", name)
}

// markQuantity reads "name attribute... | meaning".
func (r *reader) markQuantity(s span, kind symbolKind) error {
	head, meaning, _ := s.cut("|")
	name, attributes := head.word()
	q, err := r.quantity(name, kind)
	if err != nil {
		return err
	}
	if !meaning.empty() {
		q.Meaning = meaning.String()
	}
	for !attributes.empty() {
		attribute, rest, _ := attributes.cut(" ")
		if err := r.setAttribute(q, attribute); err != nil {
			return err
		}
		attributes = rest
	}
	return nil
}

func (r *reader) setAttribute(q *Quantity, attribute span) error {
	key, value, _ := attribute.cut("=")
	switch key.lower() {
	case "integer":
		q.Integer = true
	case "log":
		q.Log = true
	case "population":
		q.Population = true
	case "range":
		q.Range = parseBounds(value.String())
		if q.Range == nil {
			return r.errorAt(value, "expected range=low:high with low below high, such as range=0:1")
		}
	case "domain":
		q.Domain = parseInterval(value.String())
		if q.Domain == nil {
			return r.errorAt(value, "expected an interval without spaces, such as domain=[0,1] or domain=(0,inf)")
		}
	default:
		known := []string{"range", "domain", "integer", "log", "population"}
		return r.errorAt(key, "%v A meaning goes after |", suggest.Unknown("attribute", key.String(), known))
	}
	return nil
}

// parseBounds reads text such as 0:1, or returns nil.
func parseBounds(text string) *Bounds {
	lowText, highText, _ := strings.Cut(text, ":")
	low, lowOK := plainNumber(lowText)
	high, highOK := plainNumber(highText)
	if lowOK && highOK && low < high {
		return &Bounds{low, high}
	}
	return nil
}

// parseInterval reads text such as [0,1] or (0,inf), or returns nil.
func parseInterval(text string) *Interval {
	if !startsWithAny(text, "[(") || !endsWithAny(text, "])") {
		return nil
	}
	lowText, highText, _ := strings.Cut(text[1:len(text)-1], ",")
	low, lowErr := strconv.ParseFloat(lowText, 64)
	high, highErr := strconv.ParseFloat(highText, 64)
	valid := lowErr == nil && highErr == nil && low < high
	if !valid {
		return nil
	}
	return &Interval{
		Min:     low,
		Max:     high,
		OpenMin: strings.HasPrefix(text, "("),
		OpenMax: strings.HasSuffix(text, ")"),
	}
}
