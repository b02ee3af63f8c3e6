package chart

import (
	"slices"
	"testing"
)

func TestLegendNamesEachOnceWithTheRunLast(t *testing.T) {
	c := Chart{
		Regions: &Regions{Classes: []Class{{Name: "basin"}}},
		Curves:  []Curve{{Name: "run", Role: Accent}, {Name: "nullcline"}, {Name: "nullcline"}, {}},
		Marks:   []Mark{{Name: "start", Symbol: Plus}, {Name: "saddle", Symbol: Cross}},
	}
	var got []string
	for _, entry := range c.Legend() {
		got = append(got, entry.Name)
	}
	if want := []string{"basin", "saddle", "nullcline", "run", "start"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
