package scene

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// ReadPins replaces the pins. Each list, such as n=2,x=0.5,time=80, changes the scene's own values; none adds no pin.
func (s Scene) ReadPins(lists []string) (Scene, error) {
	next := s
	next.Pins = nil
	for _, list := range lists {
		if strings.EqualFold(list, none) {
			continue
		}
		pin, err := s.parsePin(list)
		if err != nil {
			return s, fmt.Errorf("%s: %w", list, err)
		}
		if len(next.Pins) == MostPins && !slices.ContainsFunc(next.Pins, pin.Equal) {
			return s, fmt.Errorf("%s: at most %d pins can be drawn", list, MostPins)
		}
		next = next.WithPin(pin)
	}
	return next, nil
}

func (s Scene) parsePin(list string) (dynamics.Values, error) {
	pin := s.Values.Clone()
	for item := range strings.SplitSeq(strings.TrimRight(list, ", "), ",") {
		name, text, found := strings.Cut(item, "=")
		if !found {
			return pin, fmt.Errorf("expected name=value, not %q; decimals take a point, as in h=0.5", item)
		}
		place, err := s.placeOf(strings.TrimSpace(name), &pin)
		switch {
		case err == nil:
			*place, err = number.Parse(text)
		case strings.EqualFold(strings.TrimSpace(name), "seed"):
			pin.Seed, err = s.parseSeed(text)
		}
		if err != nil {
			return pin, err
		}
	}
	return pin, s.Model.Check(pin)
}

// placeOf finds a parameter, a start or the time span in v. A name of the model comes first.
func (s Scene) placeOf(name string, v *dynamics.Values) (*float64, error) {
	if i, err := s.Model.Parameter(name); err == nil {
		return &v.Parameters[i], nil
	}
	if i, err := s.Model.State(name); err == nil {
		return &v.Start[i], nil
	}
	if suggest.Index(name, []string{"time", "total", "t"}) >= 0 {
		return &v.Time, nil
	}
	return nil, suggest.Unknown("parameter or state", name, append(s.variableNames(), s.timeName()))
}

func (s Scene) variableNames() []string {
	var names []string
	for _, v := range slices.Concat(s.Model.Parameters, s.Model.States) {
		names = append(names, v.Name)
	}
	return names
}

// timeName is time, unless the model has taken that name. No model can take t.
func (s Scene) timeName() string {
	if suggest.Index("time", s.variableNames()) >= 0 {
		return "t"
	}
	return "time"
}

// pinTexts writes the pins as ReadPins takes them. A pin at the scene's own values repeats the time span.
func (s Scene) pinTexts() []string {
	var lists []string
	for _, pin := range s.Pins {
		items := slices.Concat(
			assignments(s.Model.Parameters, s.Values.Parameters, pin.Parameters),
			assignments(s.Model.States, s.Values.Start, pin.Start),
		)
		if pin.Seed != s.Values.Seed && suggest.Index("seed", s.variableNames()) < 0 {
			items = append(items, "seed="+seedText(pin.Seed))
		}
		if pin.Time != s.Values.Time || len(items) == 0 {
			items = append(items, s.timeName()+"="+number.Exact(pin.Time))
		}
		lists = append(lists, strings.Join(items, ","))
	}
	return lists
}
