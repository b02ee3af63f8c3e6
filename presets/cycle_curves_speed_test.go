package presets_test

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

// BenchmarkCycleCurves follows the curves of cycles over the ranges of each model's first two parameters.
func BenchmarkCycleCurves(b *testing.B) {
	for _, name := range []string{"discrete-harvest", "bazykin", "seasonal-predator", "hastings-powell"} {
		b.Run(name, func(b *testing.B) {
			m := must(presets.Load(name))(b)
			v := m.Default.Values
			x := dynamics.Sweep{Parameter: 0, Range: m.Parameters[0].Range}
			y := dynamics.Sweep{Parameter: 1, Range: m.Parameters[1].Range}
			d := must(m.FollowCurves(b.Context(), v, x, y))(b)
			for b.Loop() {
				found := must(m.FollowCycleCurves(b.Context(), v, x, y, d))(b)
				b.ReportMetric(float64(len(found.Curves)), "curves")
			}
		})
	}
}
