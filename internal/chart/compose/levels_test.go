package compose

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// surveyOf fills a grid of 30 by 30 whole numbers.
func surveyOf(outcome func(x, y float64) dynamics.Outcome) *dynamics.Survey {
	survey := &dynamics.Survey{Spacing: 1}
	for k := range 30 {
		survey.X = append(survey.X, float64(k))
	}
	survey.Y = survey.X
	for _, y := range survey.Y {
		var row []dynamics.Outcome
		for _, x := range survey.X {
			row = append(row, outcome(x, y))
		}
		survey.Cells = append(survey.Cells, row)
	}
	return survey
}

func wantClasses(t *testing.T, r *chart.Regions, want ...string) {
	t.Helper()
	var got []string
	for _, entry := range (&chart.Chart{Regions: r}).Legend() {
		got = append(got, entry.Name)
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("the classes are %q, want %q", got, want)
	}
}

func TestOneSpeciesHasTwoLevelsOnlyAcrossAJump(t *testing.T) {
	m := presetScene(t, "spruce-budworm").Model
	mapOf := func(level func(x float64) float64) *chart.Regions {
		return regimeRegions(m, surveyOf(func(x, _ float64) dynamics.Outcome {
			return dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, State: []float64{level(x)}}
		}))
	}
	wantClasses(t, mapOf(func(x float64) float64 { return 0.01 + x*x }), "persistence")
	wantClasses(t, mapOf(func(x float64) float64 { return 1 + 8*math.Floor(x/15) }), "steady, x < 3", "steady, x > 3")
}

func TestMirroredBasinsHaveMirroredNames(t *testing.T) {
	m := presetScene(t, "lotka-volterra-competition").Model
	basins := basinRegions(m, surveyOf(func(x, y float64) dynamics.Outcome {
		o := dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, State: []float64{0, 0}, Extinct: []int{0, 1}}
		switch {
		case x > y:
			o.State[0] = 100
			o.Extinct = []int{1}
		case y > x:
			o.State[1] = 100
			o.Extinct = []int{0}
		case x > 0:
			return dynamics.Outcome{Kind: dynamics.OutcomeUndecided}
		}
		return o
	}))
	wantClasses(t, basins, "extinction", "first species dies out", "second species dies out", "undecided")
	shortenLegend(m, basins)
	wantClasses(t, basins, "x dies out", "y dies out")
}

func TestADiagramHoldsABoundedStableBranch(t *testing.T) {
	s := diagramScene(t, "spruce-budworm/young-forest", scene.Bifurcation)
	found, _ := resultsAt(t, s, s.Vary)
	const outbreak = 8.56 // at r = 0.8
	if y := Branches(s, found.Diagram, nil, nil).Y; y.Max < outbreak || y.Max > 1.5*outbreak {
		t.Errorf("the axis is %v", y)
	}
}

func TestThePhaseLineIsScaledToItsHump(t *testing.T) {
	const hump = 0.25
	y := framedRun(t, writtenScene(t, "x'=x*(1-x)\ninit x=3\n@ total=10"), nil).Plane[1]
	if y.Max < hump*0.99 || y.Min < -3*hump {
		t.Errorf("the rate is drawn on %v", y)
	}
	y = framedRun(t, writtenScene(t, "x'=1-x\ninit x=5\n@ total=10"), nil).Plane[1]
	if y.Min > -4 {
		t.Errorf("a rate with no hump is cut to %v", y)
	}
}

func TestTheExponentsAxisHoldsMostOfItsCurve(t *testing.T) {
	columns := make([]dynamics.OrbitColumn, 100)
	for k := range columns {
		columns[k].Outcome.LyapunovExponent = 0.003 - 0.002*float64(k)
	}
	columns[50].Outcome.LyapunovExponent = -30
	y := exponents(presetScene(t, "ricker"), chart.Axis{Max: 1}, columns, nil).Y
	if y.Min > -0.17 || y.Min < -0.3 {
		t.Errorf("the axis is %v", y)
	}
}
