package compose

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

func TestAHeatMapFollowsAWave(t *testing.T) {
	m := seriesRun(t, presetScene(t, "patch-chain/wave"), nil).TimeSeries(3, Cursor{}).Maps[0]
	if m.Scale.Min != 0 || m.Scale.Max != 1 || len(m.Regions.Cells) != 12 {
		t.Fatalf("%d patches are drawn on %v", len(m.Regions.Cells), m.Scale)
	}
	var arrivals []int
	for _, row := range m.Regions.Cells {
		arrivals = append(arrivals, slices.Index(row, chart.HeatLevels-1))
	}
	if arrivals[0] != 0 || arrivals[11] <= arrivals[3] || !slices.IsSorted(arrivals) {
		t.Errorf("the patches fill at the columns %v", arrivals)
	}
}

func TestAHeatMapAveragesManyPatches(t *testing.T) {
	source := fmt.Sprintf("x[1..%[1]d]'=0\ninit x[1..%[2]d]=1\n@ total=1", 2*heatRows, heatRows+1)
	cells := seriesRun(t, sceneOf(t, source), nil).HeatMaps()[0].Regions.Cells
	got := []int{cells[heatRows/2-1][0], cells[heatRows/2][0], cells[heatRows/2+1][0]}
	if len(cells) != heatRows || !slices.Equal(got, []int{chart.HeatLevels - 1, chart.HeatLevels / 2, 0}) {
		t.Errorf("%d rows, with the levels %v at the border", len(cells), got)
	}
}

func TestAnEnsembleIsItsMedianInABand(t *testing.T) {
	e := &dynamics.Ensemble{
		Times: []float64{0, 1, 2}, Median: [][]float64{{5, 6, 7}},
		Low: [][]float64{{5, 3, 0}}, High: [][]float64{{5, 9, 20}},
	}
	run := seriesRun(t, sceneOf(t, "wiener w\nx'=w\ninit x=5\n@ total=2"), nil)
	c := run.WithEnsemble(e, nil).TimeSeries(1, Cursor{}).Scales[0]
	if !slices.Equal(c.Curves[0].Y, e.Median[0]) || !slices.Equal(c.Bands[0].High, e.High[0]) {
		t.Errorf("the curve is %v, in %v", c.Curves[0].Y, c.Bands)
	}
	if c.Y.Min > 0 || c.Y.Max < 20 {
		t.Errorf("the axis %v cuts off the band", c.Y)
	}
}

func TestAForcedCycleHasOneSampleForEachPeriod(t *testing.T) {
	s := sceneOf(t, "x'=cos(2*pi*t)-x\ny'=cos(pi*t)-y\n@ total=40")
	marks := seriesRun(t, s, nil).Phase(Overlay{Selected: -1}).Marks
	if samples := slices.DeleteFunc(marks, func(m chart.Mark) bool { return m.Name != sampleName }); len(samples) != 1 {
		t.Errorf("the samples are %v", samples)
	}
}
