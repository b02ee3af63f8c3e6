package tui

import (
	"math"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// seriesKeys move the window and the cursor of the time series.
type seriesKeys struct {
	*explorer
	player worker
	// playing is the model whose run the cursor is moving through.
	playing *dynamics.Model
}

func (k *seriesKeys) bindings() []binding {
	zoom := func(direction int) { k.moveWindow(zoomFactor(direction), 0) }
	pan := func(direction int) { k.moveWindow(1, float64(direction)*panShare) }
	return []binding{
		bindPair("+ -", "zoom the time series", "zoom", zoom, "-", "+", "_", "="),
		bindPair("< >", "pan it", "", pan, "<", ">"),
		bind("0", "the whole run, or back", "", k.toggleWhole, "0"),
		bindPair("( )", "move a cursor through the run", "cursor", k.moveCursor, "(", ")"),
		bind("g", "play the run", "", k.togglePlaying, "g"),
	}
}

// window is the one that is shown, or is about to be.
func (k *seriesKeys) window() dynamics.Range {
	if k.scene.Window != (dynamics.Range{}) && !k.run.isFramedFor(k.scene) {
		return k.scene.Window
	}
	return rangeOfAxis(k.run.shown.TimeWindow())
}

func rangeOfAxis(a chart.Axis) dynamics.Range { return dynamics.Range{Min: a.Min, Max: a.Max} }

// setWindow shows a stretch of time, pushed back inside the run.
func (k *seriesKeys) setWindow(w dynamics.Range) {
	whole := k.run.shown.WholeTime()
	push := max(whole.Min-w.Min, 0) - max(w.Max-whole.Max, 0)
	if w.Max-w.Min >= whole.Max-whole.Min {
		w, push = rangeOfAxis(whole), 0
	}
	k.scene.Window.Min = number.Round(w.Min+push, exactDigits)
	k.scene.Window.Max = number.Round(w.Max+push, exactDigits)
}

// fewestSamples in a window are enough to show a curve, rather than the joins between them.
const fewestSamples = 6

func (k *seriesKeys) moveWindow(factor, shift float64) {
	run := k.run.latest()
	if run == nil {
		return
	}
	now := k.window()
	anchor := math.NaN()
	switch whole := run.WholeTime(); {
	case k.cursor.Shown:
		anchor = k.cursor.Time
	case now.Min == whole.Min && now.Max < whole.Max:
		anchor = now.Min
	case now.Max == whole.Max && now.Min > whole.Min:
		anchor = now.Max
	}
	next := moved(now, anchor, factor, shift)
	sample := func(t float64) int { return run.SampleAt(compose.Cursor{Time: t, Shown: true}) }
	if factor < 1 && sample(now.Max)-sample(now.Min) < 2*fewestSamples {
		k.inform("The run has no finer detail; a shorter time span gives more.")
		return
	}
	k.setWindow(next)
}

func (k *seriesKeys) toggleWhole() {
	if run := k.run.latest(); run != nil && k.window() != rangeOfAxis(run.WholeTime()) {
		k.setWindow(rangeOfAxis(run.WholeTime()))
		return
	}
	k.scene.Window = dynamics.Range{}
}

// moveCursor steps by about a column, and by at least a sample. The window follows it.
func (k *seriesKeys) moveCursor(direction int) {
	run := k.run.latest()
	if run == nil {
		return
	}
	k.player.stop()
	w := k.window()
	if !k.cursor.Shown || k.cursor.Time < w.Min || k.cursor.Time > w.Max {
		k.cursor = compose.Cursor{Time: w.Min, Shown: true}
		if direction < 0 {
			k.cursor.Time = min(w.Max, run.Trajectory.Time)
		}
		return
	}
	next := k.cursor
	next.Time += float64(direction) * (w.Max - w.Min) / float64(k.width)
	if from := run.SampleAt(k.cursor); run.SampleAt(next) == from {
		times := run.Trajectory.Times
		next.Time = times[min(max(from+direction, 0), len(times)-1)]
	}
	next.Time = min(max(next.Time, run.Trajectory.Times[0]), run.Trajectory.Time)
	k.cursor = next
	if next.Time < w.Min || next.Time > w.Max {
		k.moveWindow(1, float64(direction)*panShare)
	}
}

// togglePlaying moves the cursor across the window, in six seconds.
func (k *seriesKeys) togglePlaying() {
	const frames, interval = 180, 33 * time.Millisecond
	if k.player.busy {
		k.interrupt()
		return
	}
	k.playing = k.scene.Model
	k.start(&k.player, func(j job) error {
		for frame := 0; frame < frames && sleep(j, interval); frame++ {
			j.post(func() { k.playTo(float64(frame) / (frames - 1)) })
		}
		j.post(func() { k.cursor.Shown = false })
		return nil
	})
}

func (k *seriesKeys) playTo(share float64) {
	if run := k.run.latest(); run != nil {
		w := run.TimeWindow()
		w.Max = min(w.Max, run.Trajectory.Time)
		k.cursor = compose.Cursor{Time: w.At(share), Shown: true}
	}
}

func (k *seriesKeys) ask(shown bool) {
	if k.player.busy && (!shown || k.playing != k.scene.Model) {
		k.interrupt()
	}
}

// interrupt puts the cursor away, and reports whether it was out.
func (k *seriesKeys) interrupt() bool {
	wasOut := k.cursor.Shown || k.player.busy
	k.player.stop()
	k.cursor.Shown = false
	return wasOut
}

// draw also lets the mouse set the cursor in the plot, and the window in the strip.
func (k *seriesKeys) draw(c canvas.Canvas) {
	areas := k.run.drawSeries(c)
	k.mouse.onPick(areas.plot, func(t, _ float64) {
		k.player.stop()
		k.cursor = compose.Cursor{Time: t, Shown: true}
	})
	k.mouse.onPick(areas.strip, func(t, _ float64) {
		w := k.window()
		k.setWindow(moved(w, t, 1, (t-(w.Min+w.Max)/2)/(w.Max-w.Min)))
	})
}
