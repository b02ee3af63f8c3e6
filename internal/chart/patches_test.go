package chart

import (
	"slices"
	"testing"
)

// labelsOf labels a picture of the classes a and b, where | is a curve over a, and + a mark on a.
func labelsOf(rows ...string) []RegionLabel {
	r := NewRaster(len(rows[0]), len(rows))
	for i := range r.Classes {
		switch rows[i/r.Columns][i%r.Columns] {
		case 'b':
			r.Classes[i] = 1
		case '|':
			r.Crossed[i] = true
		case '+':
			r.Marked[i] = true
		}
	}
	classes := []Class{{Name: "ant", Letter: 'a'}, {Name: "beetle", Letter: 'b'}}
	return r.Labels(classes, func(text string) int { return len(text) })
}

func TestEachPatchHasOneLabelAndSpecksNone(t *testing.T) {
	got := labelsOf(
		"aaaaaaabbbaaaaa|ab",
		"aaaaaaabbbaaaaa|aa",
		"aaaaaaabbbaaaaa|aa")
	want := []RegionLabel{
		{Text: "ant", Column: 11, Row: 1, Width: 3},
		{Text: "ant", Column: 2, Row: 1, Width: 3},
		{Text: "b", Column: 8, Row: 1, Width: 1},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestLabelsKeepOffMarks(t *testing.T) {
	if got := labelsOf("aa+aaaaa"); !slices.Equal(got, []RegionLabel{{Text: "ant", Column: 4, Width: 3}}) {
		t.Errorf("got %+v", got)
	}
}
