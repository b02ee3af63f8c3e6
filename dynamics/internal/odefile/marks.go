package odefile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// applyMarks reads the comments that start with "#:". docs/format.md describes them.
func (r *reader) applyMarks() error {
	for _, s := range r.marks {
		word, rest := s.word()
		var err error
		switch word.lower() {
		case "format":
			if version, _ := strconv.Atoi(rest.String()); version > FormatVersion {
				err = r.errorAt(rest, "this file was saved by a newer nullcline; upgrade to open it")
			}
		case "title":
			r.file.Title = rest.String()
		case "source":
			r.file.Source = rest.String()
		case "about":
			r.file.About = append(r.file.About, rest.String())
		case "state":
			err = r.markQuantity(rest, stateSymbol)
		case "param":
			err = r.markQuantity(rest, parameterSymbol)
		case "require":
			err = r.markCondition(rest)
		case "preset":
			r.markPreset(rest)
		case "view":
			var items []item
			items, err = r.items(rest)
			for _, it := range items {
				r.file.View.set(it)
			}
		default:
			known := []string{"title", "source", "about", "state", "param", "require", "preset", "view"}
			r.warn(s, suggest.Unknown("marked comment", word.String(), known).Error())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) markPreset(s span) {
	name, text, _ := s.cut("|")
	for i := range r.file.Sets {
		if set := &r.file.Sets[i]; strings.EqualFold(set.Name, name.String()) {
			set.Text = text.String()
			return
		}
	}
	r.warn(name, fmt.Sprintf("there is no set named %s", name))
}

func (r *reader) markCondition(s span) error {
	f, err := r.parseFormula(s)
	if err != nil {
		return err
	}
	b := r.newBuilder()
	b.graph = r.file.Graph
	ref, err := b.formula(f, scope{})
	r.file.Conditions = append(r.file.Conditions, Condition{s.String(), ref})
	return err
}

// markQuantity reads "name attribute... | meaning".
func (r *reader) markQuantity(s span, kind symbolKind) error {
	head, meaning, _ := s.cut("|")
	name, rest := head.word()
	q, err := r.quantity(name, kind)
	if err != nil {
		return err
	}
	if !meaning.empty() {
		q.Meaning = meaning.String()
	}
	for !rest.empty() {
		var attribute span
		attribute, rest, _ = rest.cut(" ")
		key, value, _ := attribute.cut("=")
		switch key.lower() {
		case "integer":
			q.Integer = true
		case "log":
			q.Log = true
		case "population":
			q.Population = true
		case "range":
			low, high, _ := strings.Cut(value.String(), ":")
			lo, okLow := plainNumber(low)
			hi, okHigh := plainNumber(high)
			if !okLow || !okHigh || lo >= hi {
				return r.errorAt(value, "expected range=low:high with low below high, such as range=0:1")
			}
			q.Range = &[2]float64{lo, hi}
		case "domain":
			if q.Domain = parseInterval(value.String()); q.Domain == nil {
				return r.errorAt(value, "expected an interval without spaces, such as domain=[0,1] or domain=(0,inf)")
			}
		default:
			return r.errorAt(key, suggest.Unknown("attribute", key.String(), []string{"range", "domain", "integer", "log", "population"}).Error()+" A meaning goes after |")
		}
	}
	return nil
}

func parseInterval(text string) *Interval {
	if len(text) < 2 || !strings.ContainsAny(text[:1], "[(") || !strings.ContainsAny(text[len(text)-1:], "])") {
		return nil
	}
	low, high, _ := strings.Cut(text[1:len(text)-1], ",")
	lo, errLow := strconv.ParseFloat(low, 64)
	hi, errHigh := strconv.ParseFloat(high, 64)
	if errLow != nil || errHigh != nil || !(lo < hi) {
		return nil
	}
	return &Interval{lo, hi, text[0] == '(', text[len(text)-1] == ')'}
}
