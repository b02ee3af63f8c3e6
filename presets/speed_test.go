package presets_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

// overPresets reports the mean time of work for the median and the worst of the 40 presets.
func overPresets(b *testing.B, work func(scene.Scene)) {
	b.Helper()
	var scenes []scene.Scene
	for _, r := range references(b) {
		m, v := open(b, r.Target)
		s := scene.New(m, r.Target, "")
		s.Values = v
		scenes = append(scenes, s)
	}
	times := make([]time.Duration, len(scenes))
	for b.Loop() {
		for i, s := range scenes {
			begin := time.Now()
			work(s)
			times[i] += time.Since(begin)
		}
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000/float64(b.N), "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000/float64(b.N), "worst-ms")
	b.ReportMetric(0, "ns/op")
}

func BenchmarkKeypress(b *testing.B) {
	overPresets(b, func(s scene.Scene) { must(compose.NewRun(b.Context(), study.New(0), s, nil))(b) })
}

// BenchmarkKeypressOfKinds takes the presets that have seasons, events, delays, noise or patches, one by one.
func BenchmarkKeypressOfKinds(b *testing.B) {
	names := []string{"seasonal-predator", "pulsed-harvest", "lagged-logistic", "small-population", "patch-chain"}
	for _, name := range names {
		m := must(presets.Load(name))(b)
		for _, p := range m.Presets {
			s := scene.New(m, name, "").WithPreset(p)
			b.Run(s.Title(), func(b *testing.B) {
				for b.Loop() {
					must(compose.NewRun(b.Context(), study.New(0), s, nil))(b)
				}
			})
		}
	}
}

func BenchmarkBifurcations(b *testing.B) {
	overPresets(b, func(s scene.Scene) { must(s.Model.Bifurcations(b.Context(), s.Values, s.Sweep(0)))(b) })
}

func BenchmarkOrbitDiagram(b *testing.B) {
	m, v := open(b, "discrete-harvest/chaos")
	for b.Loop() {
		must(m.Orbits(b.Context(), v, sweep(b, m, "r", 2.6, 4), dynamics.OrbitOptions{Columns: 240}))(b)
	}
}

func BenchmarkCycleBranch(b *testing.B) {
	m, v := open(b, "crime-effort/dataset1")
	for _, name := range []string{"eps1", "r1", "r2"} {
		b.Run(name, func(b *testing.B) {
			d := must(m.Bifurcations(b.Context(), v, sweep(b, m, name, 0, 2)))(b)
			for b.Loop() {
				must(m.FollowCycles(b.Context(), v, d))(b)
			}
		})
	}
}

func BenchmarkRegimes(b *testing.B) {
	const firstSpacing = 8 // of the first, coarse picture
	for _, target := range []string{
		"refuge-constant/focus", "crime-effort/dataset1", "switching-harvest/set1",
		"group-defense/row6", "discrete-harvest/chaos", "hastings-powell/chaos",
	} {
		m, v := open(b, target)
		s := scene.New(m, target, "")
		b.Run(m.Name, func(b *testing.B) {
			var first time.Duration
			var survey *dynamics.Survey
			before := processorTime()
			for b.Loop() {
				begin := time.Now()
				options := dynamics.SurveyOptions{Columns: 80, Rows: 40}
				options.Progress = func(coarse *dynamics.Survey) {
					if coarse.Spacing == firstSpacing {
						first += time.Since(begin)
					}
				}
				survey = must(m.Regimes(b.Context(), v, s.Sweep(0), s.Sweep(1), options))(b)
			}
			b.ReportMetric(first.Seconds()*1000/float64(b.N), "first-ms")
			b.ReportMetric((processorTime()-before).Seconds()*1000/float64(b.N), "cpu-ms")
			b.ReportMetric(100*undecidedShare(survey), "%undecided")
		})
	}
}

func undecidedShare(s *dynamics.Survey) float64 {
	count := 0
	for _, o := range slices.Concat(s.Cells...) {
		if o.Kind == dynamics.OutcomeUndecided {
			count++
		}
	}
	return float64(count) / float64(len(s.X)*len(s.Y))
}

// BenchmarkScaling shows the cost of ten times the time span, samples or grid.
func BenchmarkScaling(b *testing.B) {
	m, v := open(b, "crime-effort/limit-cycle")
	sample := func(ctx context.Context, span float64, count int) {
		v.Time = span
		must(m.Sample(ctx, v, dynamics.Accuracy{}, count, func(float64, []float64) error { return nil }))(b)
	}
	refuge, values := open(b, "refuge-constant/focus")
	for _, job := range []struct {
		name string
		work func(ctx context.Context, size int)
	}{
		{"span", func(ctx context.Context, size int) { sample(ctx, 4000*float64(size), 2) }},
		{"samples", func(ctx context.Context, size int) { sample(ctx, 400, 50_000*size) }},
		{"grid", func(ctx context.Context, size int) {
			x, y := sweep(b, refuge, "h", 0, 0.2), sweep(b, refuge, "d", 0.01, 0.6)
			must(refuge.Regimes(ctx, values, x, y, dynamics.SurveyOptions{Columns: 20 * size, Rows: 40}))(b)
		}},
	} {
		for _, size := range []int{1, 10} {
			b.Run(fmt.Sprint(job.name, "-x", size), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					job.work(b.Context(), size)
				}
			})
		}
	}
}
