package canvas

import (
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

func TestAMapInEachKindOfTerminal(t *testing.T) {
	ch := unitChart()
	ch.Regions = &chart.Regions{
		X:     []float64{0, 1},
		Y:     []float64{0, 1},
		Cells: [][]int{{0, 0}, {1, 1}},
		Classes: []chart.Class{
			{Name: "low", Letter: 'l', Role: chart.Fill},
			{Name: "highest", Letter: 'h', Role: chart.Fill + 1},
		},
	}
	for profile, want := range map[colorprofile.Profile]string{
		colorprofile.ANSI256: "  h  |     |▀▀▀▀▀| low |     ",
		colorprofile.ANSI:    "░░░░░|░░h░░|░░░░░| low |░░░░░",
		colorprofile.NoTTY:   "hhhhh|hhhhh|hhhhh| low |lllll",
	} {
		c := New(5, 5, theme.New(profile, true, false))
		c.Sketch(ch)
		if got := strings.ReplaceAll(ansi.Strip(c.String()), "\n", "|"); got != want {
			t.Errorf("%v: got %q", profile, got)
		}
		const blueOverGreen = "\x1b[38;5;24m\x1b[48;5;22m▀"
		if strings.Contains(c.String(), blueOverGreen) != (profile == colorprofile.ANSI256) {
			t.Errorf("%v: got %q", profile, c)
		}
	}
}
