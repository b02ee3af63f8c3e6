package presets_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

// planesOf lists each preset's own map, and each parameter against the next at the model's own values.
func planesOf(m *dynamics.Model, name string) []scene.Scene {
	base := scene.New(m, name, "")
	var planes []scene.Scene
	for _, p := range m.Presets {
		planes = append(planes, base.WithPreset(p).Tidy())
	}
	for i := range len(m.Parameters) - 1 {
		base.Vary = i
		base.Versus = i + 1
		planes = append(planes, base)
	}
	return planes
}

var surveyPlanes = flag.Bool("planes", false, "follow the curves of every built-in model's maps")

func TestSurveyOfPlanes(t *testing.T) {
	if !*surveyPlanes {
		t.Skip("takes about a minute; run with -planes")
	}
	var planes, curves, points, unfinished int
	for _, name := range presets.Names() {
		m := must(presets.Load(name))(t)
		if len(m.Parameters) < 2 {
			continue
		}
		for _, s := range planesOf(m, name) {
			d := must(m.FollowCurves(t.Context(), s.Values, s.Sweep(s.Vary), s.Sweep(s.Versus)))(t)
			planes++
			curves += len(d.Curves)
			points += len(d.Points)
			for _, c := range d.Curves {
				stops := slices.Contains(c.Ends[:], dynamics.EndStalled) ||
					slices.Contains(c.Ends[:], dynamics.EndBudget)
				if stops || len(c.Points) < 2 {
					unfinished++
					t.Errorf("%s/%s in %s and %s: the %s curve from %v ends in %v", name, s.Preset,
						m.Parameters[s.Vary].Name, m.Parameters[s.Versus].Name, c.Kind, c.Points[0], c.Ends)
				}
			}
		}
	}
	t.Logf("%d planes, %d curves, %d of them unfinished, %d points", planes, curves, unfinished, points)
}
