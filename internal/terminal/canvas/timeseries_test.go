package canvas

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
)

// lagged is two waves of three periods, on scales of their own. The second peaks a quarter period later.
func lagged() chart.TimeSeries {
	all := chart.TimeSeries{Time: chart.Axis{Label: "t", Max: 3}, Cursor: math.NaN()}
	for i, name := range []string{"x", "y"} {
		size, peak := math.Pow10(2*i), 0.25*float64(i+1)
		curve := chart.Curve{Name: name, Role: chart.SeriesRole(i)}
		for k := range 301 {
			t := float64(k) / 100
			curve.X = append(curve.X, t)
			curve.Y = append(curve.Y, size*math.Cos(2*math.Pi*(t-peak)))
		}
		all.Scales = append(all.Scales, chart.Chart{
			X: all.Time, Y: chart.Axis{Min: -size, Max: size}, Curves: []chart.Curve{curve},
			Marks: []chart.Mark{{Label: name, Symbol: chart.Text, X: peak, Y: size}},
		})
	}
	return all
}

func TestSeriesShareATimeAxisAndDifferWithoutColour(t *testing.T) {
	for lines, legend := range map[bool]string{
		false: "⠒⠒ x (-1 to 1)  ⠂⠂ y (-100 to 100)",
		true:  "─ x (-1 to 1)  * y (-100 to 100)",
	} {
		c := plain(78, 9)
		c.Series(lagged(), lines)
		rows := strings.Split(c.String(), "\n")
		column := func(name rune) int {
			return max(slices.Index([]rune(rows[1]), name), slices.Index([]rune(rows[2]), name))
		}
		x, y := column('x'), column('y')
		bothAxes := strings.Contains(rows[1], " 1┤") && strings.Contains(rows[1], "├100")
		if strings.TrimSpace(rows[0]) != legend || !bothAxes || x < 0 || y < x {
			t.Errorf("with lines: %v\n%s", lines, c.String())
		}
	}
}

func TestLinesStackWhereThereIsRoom(t *testing.T) {
	c := plain(78, 20)
	c.Series(lagged(), true)
	if picture := c.String(); strings.ContainsAny(picture, "*├") || !strings.Contains(picture, "100┤") {
		t.Errorf("the series lie over each other:\n%s", picture)
	}
}

func TestTheOverviewBracketsTheWindow(t *testing.T) {
	c := plain(19, 1)
	levels := []float64{1, 0.8, 0.6, 0.4, 0.2, 0, 0, 0, math.NaN()}
	c.Overview(&chart.Overview{Time: chart.Axis{Max: 800}, Level: levels}, chart.Axis{Max: 200})
	wantRows(t, c, " 0 [▆▅▄]▂▁▁▁   800 ")
}

func TestPanesShareTheirFrames(t *testing.T) {
	c := plain(11, 5)
	top, bottom := c.TopPane(3)
	left, right := top.LeftPane(7)
	right.Box("", "")
	left.Box("a", "")
	bottom.Box("b", "")
	wantRows(t, c,
		"╭ a ──┬───╮",
		"│     │   │",
		"├ b ──┴───┤",
		"│         │",
		"╰─────────╯")
}
