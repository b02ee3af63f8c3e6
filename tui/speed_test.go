package tui

import (
	"slices"
	"testing"
	"time"
)

func BenchmarkDraw120x40(b *testing.B) {
	var drivers []driver
	forEachPreset(b, func(target string) {
		d := open(b, target).resize(120, 40)
		drivers = append(drivers, d)
	})
	for _, d := range drivers {
		// Cycles take far longer to find than marks, and add little to draw.
		d.until("the slider marks", func() bool {
			return len(d.tracks.byParameter) == len(d.scene.Model.Parameters) || !d.tracks.worker.busy
		})
		d.shows().tracks.worker.stop()
	}
	times := make([]time.Duration, len(drivers))
	for b.Loop() {
		for i, d := range drivers {
			begin := time.Now()
			d.display(d.draw())
			times[i] += time.Since(begin)
		}
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000/float64(b.N), "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000/float64(b.N), "worst-ms")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkDrawRegimes is what each follower costs when the teacher opens a map.
func BenchmarkDrawRegimes(b *testing.B) {
	d := open(b, "refuge-constant/focus").resize(100, 32).keys("3")
	d.until("the map", func() bool { return !d.shown().busy() && d.run.fresh() })
	d.tracks.worker.stop()
	b.ReportAllocs()
	for b.Loop() {
		d.draw()
	}
}
