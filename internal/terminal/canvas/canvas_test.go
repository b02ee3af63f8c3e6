package canvas

import (
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

func plain(width, height int) Canvas {
	return New(width, height, theme.New(colorprofile.NoTTY, true, false))
}

func wave(periods float64) string {
	curve := chart.Curve{Role: chart.Series}
	for k := range 20_001 {
		t := float64(k) / 20_000
		curve.X = append(curve.X, t)
		curve.Y = append(curve.Y, math.Sin(2*math.Pi*periods*t))
	}
	c := plain(46, 8) // 41 columns of plot, which five ticks divide evenly
	scale := chart.Chart{X: chart.Axis{Max: 1}, Y: chart.Axis{Min: -1, Max: 1}, Curves: []chart.Curve{curve}}
	c.Series(chart.TimeSeries{Time: scale.X, Scales: []chart.Chart{scale}, Cursor: math.NaN()}, true)
	return c.String()
}

func TestFastOscillationIsABandAndNeverASlowWave(t *testing.T) {
	// Sampling 40 periods, or 79, on 40 columns would give one slow wave.
	for _, periods := range []float64{25, 39, 40, 79, 500} {
		if picture := wave(periods); strings.Count(picture, "▒") < 7*36 {
			t.Errorf("%g periods:\n%s", periods, picture)
		}
	}
	picture := wave(3)
	topRow, _, _ := strings.Cut(picture, "\n")
	if strings.Contains(picture, "▒") || strings.Count(topRow, "╭") != 3 {
		t.Errorf("3 periods:\n%s", picture)
	}
}

func TestExtremeDataIsClipped(t *testing.T) {
	wild := []float64{0.5, 1e308, -1e308, math.NaN(), math.Inf(1), 0.2, 0.8}
	unit := chart.Axis{Max: 1}
	c := plain(30, 10)
	c.Plot(chart.Chart{
		X:      unit,
		Y:      unit,
		Curves: []chart.Curve{{X: wild, Y: wild, Directed: true}},
		Marks:  []chart.Mark{{X: 100, Y: 0, Pointed: true}},
	})
	hasDots := func(r rune) bool { return isBraille(r) && r != braille }
	if picture := c.String(); !strings.Contains(picture, "→") || !strings.ContainsFunc(picture, hasDots) {
		t.Errorf("no arrow or no line:\n%s", picture)
	}
}

func TestWideCharactersKeepTheWidth(t *testing.T) {
	for width := range 9 {
		c := plain(width, 1)
		c.Text(0, 0, "捕食者\x1b被食者", Style{})
		c.Set(3, 0, 'x', Style{})
		if line := c.String(); ansi.StringWidth(line) > width || strings.Contains(line, "\x1b") {
			t.Errorf("width %d: %q", width, line)
		}
	}
}

func wantRows(t *testing.T, c Canvas, rows ...string) {
	t.Helper()
	if got, want := c.String(), strings.Join(rows, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestABoxClipsItsText(t *testing.T) {
	c := plain(14, 4)
	c.Box("Run", "!").Paragraph(0, "prey and predator cycle for ever", Style{})
	wantRows(t, c,
		"╭ Run ──── ! ╮",
		"│prey and    │",
		"│predator cy…│",
		"╰────────────╯")
}

func TestStylesChangeOnlyWhereTheyShow(t *testing.T) {
	c := New(9, 1, theme.New(colorprofile.ANSI, false, false))
	c.Text(0, 0, "a", As(chart.Stable))
	c.Text(2, 0, "b", As(chart.Stable))
	c.Text(3, 0, "c", Bold(chart.Plain))
	wantRows(t, c, "\x1b[32ma b\x1b[m\x1b[1mc\x1b[m")
}
