package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// A heat map has heatColumns times and up to heatRows rows of patches: more than a wide terminal shows.
	heatColumns, heatRows = 200, 100
	// mostHeatMaps leave each two rows of the smallest screen.
	mostHeatMaps = 3
	// levelDigits tell the ends of a level apart.
	levelDigits = 3
	// rightDigits are those that are right in a drawn run.
	rightDigits = 4
)

// heatMaps draws the first families of patches over a stretch of time. A scale of previous is kept while it suits.
func (r *Run) heatMaps(window chart.Axis, previous []chart.HeatMap) []chart.HeatMap {
	if !r.Scene.ShowsHeatMap() {
		return nil
	}
	var maps []chart.HeatMap
	families := r.Scene.Families()
	for k, family := range families[:min(len(families), mostHeatMaps)] {
		var held chart.Axis
		if k < len(previous) {
			held = previous[k].Scale
		}
		maps = append(maps, r.heatMap(family, window, held))
	}
	return maps
}

func (r *Run) heatMap(family scene.Family, window, held chart.Axis) chart.HeatMap {
	regions := &chart.Regions{Ordered: true}
	for column := range heatColumns {
		regions.X = append(regions.X, window.At(float64(column)/(heatColumns-1)))
	}
	moments := r.moments(regions.X)
	count := len(family.States)
	rows := min(count, heatRows)
	var values [][]float64
	var span chart.Span
	for row := range rows {
		first, end := row*count/rows, (row+1)*count/rows
		regions.Y = append(regions.Y, float64(family.First)+float64(first+end-1)/2)
		values = append(values, r.meanAt(moments, family.States[first:end]))
		span.Add(values[row]...)
	}
	// A run's error must not lift a full patch over a round limit, which would waste the top levels.
	span.Min = number.Round(span.Min, rightDigits)
	span.Max = number.Round(span.Max, rightDigits)
	scale := hold(r.Scene, span, held, r.familyLabel(family))
	regions.Classes = levels(scale)
	for _, row := range values {
		cells := make([]int, len(row))
		for column, value := range row {
			cells[column] = chart.HeatLevels // for a time that the run did not reach
			if !math.IsNaN(value) {
				cells[column] = min(int(chart.Clamp(scale.Share(value))*chart.HeatLevels), chart.HeatLevels-1)
			}
		}
		regions.Cells = append(regions.Cells, cells)
	}
	patches := chart.Axis{Label: "patch", Min: float64(family.First), Max: float64(family.First + count - 1)}
	return chart.HeatMap{Chart: chart.Chart{X: window, Y: patches, Regions: regions}, Scale: scale}
}

// familyLabel is the stem, with the meaning that its members share, if any.
func (r *Run) familyLabel(family scene.Family) string {
	first := r.Scene.Model.States[family.States[0]]
	last := r.Scene.Model.States[family.States[len(family.States)-1]]
	if meaning := describe.State(first); meaning == describe.State(last) {
		return family.Stem + " " + meaning
	}
	return family.Stem
}

// levels are the classes of a heat map, and after them a blank one.
func levels(scale chart.Axis) []chart.Class {
	var classes []chart.Class
	for level := range chart.HeatLevels {
		low, high := scale.At(float64(level)/chart.HeatLevels), scale.At(float64(level+1)/chart.HeatLevels)
		name := scale.Name() + " " + number.Short(low, levelDigits) + " to " + number.Short(high, levelDigits)
		classes = append(classes, chart.Class{Name: name, Letter: ' ', Role: chart.Heat + chart.Role(level)})
	}
	return append(classes, chart.Class{Letter: ' '})
}

// moment lies a share of the way from a row of the trajectory to the next. Its row is -1 beyond the run.
type moment struct {
	row   int
	share float64
}

func (r *Run) moments(at []float64) []moment {
	times := r.Trajectory.Times
	moments := make([]moment, len(at))
	for k, t := range at {
		row, exact := slices.BinarySearch(times, t)
		switch {
		case exact:
			moments[k] = moment{row: row}
		case row == 0 || row == len(times):
			moments[k] = moment{row: -1}
		case r.Scene.Model.Discrete:
			moments[k] = moment{row: r.SampleAt(Cursor{Time: t, Shown: true})}
		default:
			moments[k] = moment{row: row - 1, share: (t - times[row-1]) / (times[row] - times[row-1])}
		}
	}
	return moments
}

// meanAt is the mean of some series at each moment.
func (r *Run) meanAt(moments []moment, series []int) []float64 {
	means := make([]float64, len(moments))
	for _, i := range series {
		values := r.Trajectory.Series[i]
		for k, m := range moments {
			value := math.NaN()
			if m.row >= 0 {
				value = values[m.row]
			}
			if m.share > 0 {
				value += m.share * (values[m.row+1] - value)
			}
			means[k] += value / float64(len(series))
		}
	}
	return means
}

// HeatMaps returns the patches over the whole run, or over the scene's window if it has one. It may be empty.
func (r *Run) HeatMaps() []chart.Chart {
	window, chosen := r.chosenWindow()
	if !chosen {
		window = r.WholeTime()
	}
	var charts []chart.Chart
	for _, m := range r.heatMaps(window, nil) {
		m.Y.Label = m.Scale.Label + ", by patch"
		charts = append(charts, m.Chart)
	}
	return charts
}
