package tui

import (
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// preview holds the run of the preset that the picker points at.
type preview struct {
	worker worker
	asked  scene.Scene
	// run and err answer asked. Both are nil until it is answered.
	run *compose.Run
	err error
}

// ask starts on a scene, unless it is the one last asked for.
func (v *preview) ask(s *session, next scene.Scene) {
	if v.asked.Model != nil && sameFraming(v.asked, next) {
		return
	}
	v.clear()
	v.asked = next
	st := s.background
	s.start(&v.worker, func(j job) error {
		run, err := compose.NewRun(j, st, next, nil)
		j.post(func() {
			v.run = run
			v.err = err
		})
		return nil
	})
}

func (v *preview) clear() {
	v.worker.stop()
	v.asked = scene.Scene{}
	v.run = nil
	v.err = nil
}

func (v *preview) draw(c canvas.Canvas) {
	if v.err != nil {
		drawMessage(c.Box("No preview", ""), v.err.Error())
		return
	}
	series, phase := splitPreview(c)
	phase = phase.Box(compose.PhaseTitle(v.asked.Model), "")
	if v.run == nil {
		series.Box("Time series", computing(!v.worker.busy))
		return
	}
	v.drawSeries(series)
	plane := v.run.Phase(compose.Overlay{Selected: -1})
	const rowsPerLegendRow = 8 // a legend that takes more would leave too little of the plot
	if rows := padded(phase).LegendRows(plane.Legend()); rows*rowsPerLegendRow <= phase.Height {
		phase.PlotWithLegend(rows, plane)
	} else {
		phase.Plot(plane)
	}
}

// drawSeries leaves out the legend and the strip where they would take half of the pane. The curves bear their names.
func (v *preview) drawSeries(c canvas.Canvas) {
	const widthForLegend, mostSeries = 44, 3
	if c.Width >= widthForLegend {
		drawSeriesOf(c, v.run, compose.Cursor{})
		return
	}
	c.Box("Time series", "").Series(v.run.TimeSeries(mostSeries, compose.Cursor{}), v.run.Scene.Lines)
}

// splitPreview sets the plots side by side, or one above the other where each can then be of a good height.
func splitPreview(c canvas.Canvas) (series, phase canvas.Canvas) {
	const stackedHeight = 32
	if c.Height >= stackedHeight {
		return c.Top(c.Height * 2 / 5)
	}
	return c.Left(c.Width * 4 / 7)
}
