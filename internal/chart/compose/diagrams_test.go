package compose

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// diagramScene opens a preset in a view, with pins written as for --pin.
func diagramScene(t *testing.T, target string, view scene.View, pins ...string) scene.Scene {
	t.Helper()
	s, err := catalog.Local().Open(target)
	if err == nil {
		s, err = s.ReadPins(pins)
	}
	if err != nil {
		t.Fatal(err)
	}
	s.View = view
	return s
}

// resultsAt computes a scene's own diagram, and its pins'.
func resultsAt(t *testing.T, s scene.Scene, varied ...int) (PinResults, []DiagramPin) {
	t.Helper()
	st := study.New(study.PersonalCache)
	all := append([]DiagramPin{{Scene: s, Distinct: true}}, DiagramPins(s, varied...)...)
	for i, pin := range all {
		found, err := pin.Ask(t.Context(), st, study.Standard)
		if err != nil {
			t.Fatal(err)
		}
		all[i].PinResults = found
	}
	return all[0].PinResults, all[1:]
}

func wantInLegend(t *testing.T, c chart.Chart, names ...string) {
	t.Helper()
	for _, name := range names {
		if !slices.ContainsFunc(c.Legend(), func(e chart.Entry) bool { return e.Name == name }) {
			t.Errorf("the legend lacks %q", name)
		}
	}
}

func wantLabelAt(t *testing.T, c chart.Chart, label string, x, y float64) {
	t.Helper()
	isIt := func(m chart.Mark) bool { return !m.Hidden && m.Label == label && math.Hypot(m.X-x, m.Y-y) < 1e-6 }
	if !slices.ContainsFunc(c.Marks, isIt) {
		t.Errorf("no %s at (%g, %g) in %+v", label, x, y, c.Marks)
	}
}

// Rosenzweig and MacArthur's prey rests at x = d/(e - d), and the Hopf point is at K = 1 + 2x.
func TestBranchesWithPins(t *testing.T) {
	s := diagramScene(t, "rosenzweig-macarthur/focus", scene.Bifurcation, "d=0.2", "K=4")
	own, pins := resultsAt(t, s, s.Vary)
	c := Branches(s, own.Diagram, own.Cycles, []float64{1, 1}, pins...)
	wantLabelAt(t, c, "H", 3, 1)
	wantLabelAt(t, c, "T", 1, 1)
	wantLabelAt(t, c, "H1", 7.0/3, 2.0/3)
	wantLabelAt(t, c, "2", 4, c.Y.Min)
	wantInLegend(t, c, "stable", "unstable", "stable cycle", "Hopf", "d = 0.2", "K = 4", "K = 2")
	if pins[1].Diagram != nil {
		t.Error("a pin that only moves the varied parameter was computed")
	}
	s.Log = true
	if y := Branches(s, own.Diagram, own.Cycles, []float64{1, 1}).Y; !y.Log || y.Min < 1e-6 || y.Max < 3 {
		t.Errorf("the logarithmic axis is %+v", y)
	}
}

func TestPinsThatShareTheirOtherValuesHaveNamesOfTheirOwn(t *testing.T) {
	s := diagramScene(t, "rosenzweig-macarthur/focus", scene.Bifurcation, "d=0.2,K=3", "d=0.2,K=4", "e=0.6,K=4")
	var names []string
	for _, pin := range DiagramPins(s, s.Vary) {
		names = append(names, pin.Name)
	}
	if !slices.Equal(names, []string{"K = 3, d = 0.2", "K = 4, d = 0.2", "e = 0.6"}) {
		t.Errorf("got %q", names)
	}
}

func TestStretchEndsAtAFold(t *testing.T) {
	var parabola dynamics.Branch
	for x := -3.0; x <= 3; x++ {
		parabola.Points = append(parabola.Points, dynamics.BranchPoint{Value: x * x, State: []float64{x}})
	}
	d := &dynamics.Diagram{Branches: []dynamics.Branch{parabola}}
	branch, stretch := Stretch(d, 2.25, []float64{1.5})
	if len(branch) != 7 || len(stretch) != 4 || stretch[0].State[0] != 0 || stretch[3].State[0] != 3 {
		t.Errorf("got %v", stretch)
	}
	if branch, _ := Stretch(d, 2.25, []float64{9}); branch != nil {
		t.Error("a point far off was put on the branch")
	}
}

// Without its predator the prey is a logistic map in r - h, which flips at 3 and at 1 + √6.
func TestOrbitLabelsStayClearOfThePictureAndEachOther(t *testing.T) {
	s := diagramScene(t, "discrete-harvest/stationary", scene.Bifurcation, "h=0.2")
	own, pins := resultsAt(t, s, s.Vary)
	c := Orbits(s, own.Diagram.Sweep, own.Orbits, own.Diagram, pins...)[0]
	wantLabelAt(t, c, "D", 3.01, c.Y.Max)
	wantLabelAt(t, c, "D", 1.01+math.Sqrt(6), c.Y.At(1-labelHeight))
	wantLabelAt(t, c, "D1", 3.2, c.Y.Max)
	wantInLegend(t, c, "long-run values", "flip", "h = 0.2")
	highest := slices.Max(c.Curves[len(c.Curves)-1].Y)
	labels := slices.DeleteFunc(slices.Clone(c.Marks), func(m chart.Mark) bool { return m.Hidden || m.Label == "1" })
	for i, label := range labels {
		touches := func(m chart.Mark) bool {
			return m.Y == label.Y && math.Abs(c.X.Share(m.X)-c.X.Share(label.X)) < labelWidth
		}
		if label.Y <= highest || slices.ContainsFunc(labels[:i], touches) {
			t.Errorf("%+v covers something", label)
		}
	}
	s.Log = true
	if charts := Orbits(s, own.Diagram.Sweep, own.Orbits, nil); !charts[0].Y.Log || charts[1].Y.Log {
		t.Errorf("the axes are %+v and %+v", charts[0].Y, charts[1].Y)
	}
}

func TestFourHopfCurvesGetACloseUp(t *testing.T) {
	s := diagramScene(t, "switching-harvest/set1", scene.Regimes, "kexp=1", "hexp=0", "kexp=1,hexp=0")
	index := func(name string) int {
		return slices.IndexFunc(s.Model.Parameters, func(p dynamics.Variable) bool { return p.Name == name })
	}
	s.Vary, s.Versus = index("c1"), index("c2")
	own, pins := resultsAt(t, s, s.Vary, s.Versus)
	c := Regimes(s, s.Sweep(s.Vary), s.Sweep(s.Versus), nil, own.CurveDiagram, pins...)
	wantInLegend(t, c, "Hopf", "kexp = 1", "hexp = 0", "kexp = 1, hexp = 0")
	closeUp, needed := CloseUp(&c)
	slopes := map[string]float64{}
	for _, mark := range closeUp.Marks {
		slopes[mark.Label] = mark.Y / mark.X
	}
	inOrder := slopes["H"] < slopes["H2"] && slopes["H2"] < slopes["H1"] && slopes["H1"] < slopes["H3"]
	if !needed || !inOrder || math.Abs(slopes["H"]-0.499679) > 1e-6 {
		t.Errorf("the labels lie on the slopes %v", slopes)
	}
	alone := Regimes(s, s.Sweep(s.Vary), s.Sweep(s.Versus), nil, own.CurveDiagram)
	if _, needed := CloseUp(&alone); needed {
		t.Error("a map without pins has a close-up")
	}
}

func TestRegimeAndBasinClasses(t *testing.T) {
	s := diagramScene(t, "rosenzweig-macarthur/focus", scene.Regimes)
	rest := func(x, y float64, extinct ...int) dynamics.Outcome {
		return dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, State: []float64{x, y}, Extinct: extinct}
	}
	cycle := dynamics.Outcome{Kind: dynamics.OutcomeCycle, State: []float64{1, 2}, Period: 7}
	survey := &dynamics.Survey{X: []float64{0, 1, 2}, Y: []float64{0, 1}, Cells: [][]dynamics.Outcome{
		{rest(2, 0, 1), rest(0, 1, 0), cycle},
		{rest(3, 4), rest(1, 1.00001), rest(1, 1)},
	}}
	names := func(r *chart.Regions) (all []string) {
		for _, class := range slices.Concat(r.Cells...) {
			all = append(all, r.Classes[class].Name)
		}
		return all
	}
	want := []string{"predator dies out", "prey dies out", "oscillation", "coexistence", "coexistence", "coexistence"}
	regimes := Regimes(s, s.Sweep(0), s.Sweep(1), survey, dynamics.CurveDiagram{})
	if got := names(regimes.Regions); !slices.Equal(got, want) {
		t.Errorf("the regimes are %q", got)
	}
	want = []string{"predator dies out", "prey dies out", "oscillation", "to (3, 4)", "coexistence", "coexistence"}
	if got := names(basinRegions(s.Model, survey)); !slices.Equal(got, want) {
		t.Errorf("the basins are %q", got)
	}
}
