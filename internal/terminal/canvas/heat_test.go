package canvas

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// filling has two patches, of which the first is full and the second fills at half time.
func filling() chart.TimeSeries {
	regions := &chart.Regions{X: []float64{0, 1}, Y: []float64{1, 2}, Cells: [][]int{{1, 1}, {0, 1}}}
	regions.Classes = []chart.Class{{Role: chart.Heat}, {Role: chart.Heat + chart.HeatLevels - 1}}
	patches := chart.Chart{X: chart.Axis{Max: 1}, Y: chart.Axis{Min: 1, Max: 2}, Regions: regions}
	m := chart.HeatMap{Chart: patches, Scale: chart.Axis{Label: "x", Max: 5}}
	return chart.TimeSeries{Time: patches.X, Maps: []chart.HeatMap{m}, Cursor: math.NaN()}
}

func TestAHeatMapWithoutColourUsesInk(t *testing.T) {
	c := plain(24, 4)
	c.Series(filling(), false)
	rows := strings.Split(c.String(), "\n")
	hasScale := strings.Contains(rows[0], "x 0  ·:░▒▓▓█ 5")
	fillsLate := strings.HasPrefix(rows[1], "x2│  ") && strings.Contains(rows[1], "██")
	if !hasScale || !fillsLate || !strings.HasPrefix(rows[2], "x1│██") {
		t.Errorf("the map is\n%s", c.String())
	}
}

func banded(role chart.Role, low, high float64) chart.Chart {
	band := chart.Band{Role: role, X: []float64{0, 1}, Low: []float64{low, low}, High: []float64{high, high}}
	return chart.Chart{X: chart.Axis{Max: 1}, Y: chart.Axis{Max: 4}, Bands: []chart.Band{band}}
}

func TestBandsAreTintedAndNeutralWhereTheyMeet(t *testing.T) {
	c := New(3, 5, theme.New(colorprofile.TrueColor, true, false))
	lower, upper := banded(chart.SeriesRole(0), 1, 2), banded(chart.SeriesRole(1), 2, 3)
	c.bands(&lower)
	c.bands(&upper)
	var got []chart.Role
	for y := range c.Height {
		got = append(got, c.at(1, y).fill)
	}
	want := []chart.Role{
		0,
		chart.Tint(chart.SeriesRole(1)),
		chart.Tint(chart.Faint),
		chart.Tint(chart.SeriesRole(0)),
		0,
	}
	if !slices.Equal(got, want) {
		t.Errorf("the fills are %v, want %v", got, want)
	}
	if plots := stack([]chart.Chart{lower, upper}, 2*lowestStacked, false); len(plots) != 2 {
		t.Error("bands lie over each other where there is room to part them")
	}
}

func TestMapsAndBandsFitAnyPane(t *testing.T) {
	bands := chart.TimeSeries{Time: chart.Axis{Max: 1}, Scales: []chart.Chart{banded(chart.Series, 1, 2)}}
	for _, profile := range []colorprofile.Profile{colorprofile.NoTTY, colorprofile.TrueColor} {
		for size := range 12 * 6 {
			for _, series := range []chart.TimeSeries{filling(), bands} {
				c := New(size%12, size/12, theme.New(profile, true, false))
				if area := c.Series(series, false); !area.In(c.Bounds()) {
					t.Errorf("%v lies outside %v", area.Rectangle, c.Bounds())
				}
			}
		}
	}
}

func TestASteadyMapsStripIsDotsAndNoBlock(t *testing.T) {
	o := &chart.Overview{Time: chart.Axis{Max: 80}, Level: []float64{1, 1, 1}}
	for k := range 81 {
		o.Steps.X = append(o.Steps.X, float64(k)/80)
		o.Steps.Y = append(o.Steps.Y, float64(k%2))
	}
	c := plain(19, 1)
	c.Overview(o, chart.Axis{Min: 60, Max: 80})
	if strip := c.String(); !strings.Contains(strip, "⣉⣉⣉⣉") {
		t.Errorf("period 2 is drawn as %q", strip)
	}
}
