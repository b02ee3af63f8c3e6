package export

import (
	"bytes"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func TestPinsReachEveryFormat(t *testing.T) {
	s, err := catalog.Local().Open("rosenzweig-macarthur/focus")
	if err == nil {
		s, err = s.ReadPins([]string{"e=0.75"})
	}
	if err != nil {
		t.Fatal(err)
	}
	s.Log = true
	st := study.New(study.PersonalCache)
	for _, c := range []struct {
		view         scene.View
		ending, want string
	}{
		{view: scene.Explore, ending: ".svg", want: ">e = 0.75<"},
		{view: scene.Bifurcation, ending: ".svg", want: "At e = 0.75: Transcritical at 0.5; supercritical Hopf at 2."},
		{view: scene.Bifurcation, ending: ".svg", want: ">H1<"},
		{view: scene.Bifurcation, ending: ".csv", want: "\nstable cycle at e = 0.75,"},
		{view: scene.Bifurcation, ending: ".pdf", want: "%PDF"},
	} {
		s.View = c.view
		var out bytes.Buffer
		err := Job{Study: st, Scene: s}.Write(t.Context(), &out, c.ending)
		if err != nil || !strings.Contains(out.String(), c.want) {
			t.Errorf("%s as %s lacks %q: %v", c.view, c.ending, c.want, err)
		}
	}
}

func TestFiguresDrawTextLogTicksAndBareCharts(t *testing.T) {
	for _, bare := range []bool{false, true} {
		c := chart.Chart{X: chart.Axis{Max: 1}, Y: chart.Axis{Min: 1e-8, Max: 1, Log: true}, Bare: bare}
		c.Marks = []chart.Mark{{Label: "words", Symbol: chart.Text, X: 0.5, Y: 0.01}}
		var out bytes.Buffer
		if err := (page{columns: [][]chart.Chart{{c}}}).write(&out, ".svg"); err != nil {
			t.Fatal(err)
		}
		if svg := out.String(); !strings.Contains(svg, ">words<") || strings.Contains(svg, ">1e-4<") == bare {
			t.Errorf("bare %t:\n%s", bare, svg)
		}
	}
}
