package scene

import (
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

const pond = `
x'=r*x*(1-x)-x*y-h
y'=x*y-d*y
#: param r range=0:2 domain=[0,inf)
#: param h range=0:1 domain=[0,1]
par r=1,h=0.1,d=0.5
init x=0.6,y=0.2
@ total=50
set fished {h=0.2}
`

// The indices of pond's parameters.
const (
	growth = iota
	harvest
	death
)

func parse(t *testing.T, source string) *dynamics.Model {
	t.Helper()
	m, err := dynamics.Parse("pond.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func openPond(t *testing.T) Scene {
	t.Helper()
	return New(parse(t, pond), "pond", "")
}

func fished(s Scene) Scene { return s.WithPreset(s.Model.Presets[0]) }

func TestArgumentsNameOnlyWhatChanged(t *testing.T) {
	for want, change := range map[string]func(s *Scene){
		"pond":                          func(*Scene) {},
		"pond/fished":                   func(s *Scene) { *s = fished(*s) },
		"pond/fished --set h=0.1":       func(s *Scene) { *s = fished(*s).WithParameter(harvest, 0.1) },
		"pond --set r=2,d=1e-09":        func(s *Scene) { *s = s.WithParameter(death, 1e-9).WithParameter(growth, 2) },
		"pond --init y=0":               func(s *Scene) { s.Values.Start = []float64{0.6, 0} },
		"pond --time 7.5":               func(s *Scene) { s.Values.Time = 7.5 },
		"pond --axes y,x":               func(s *Scene) { s.X, s.Y = s.Y, s.X },
		"pond --show basins+peaks":      func(s *Scene) { *s = s.WithOverlays("peaks+basins") },
		"'my pond.ode' --preset fished": func(s *Scene) { *s = fished(New(s.Model, "my pond.ode", "")) },

		"pond --view bifurcation --vary r": func(s *Scene) { s.View = Bifurcation },
		"pond --view regimes --vary r --vary h=0:0.25": func(s *Scene) {
			*s = s.WithZoom(harvest, dynamics.Range{Max: 0.25})
			s.View = Regimes
		},
	} {
		s := openPond(t)
		change(&s)
		if got := s.Arguments(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestACommandOverSSHIsQuotedTwice(t *testing.T) {
	s := New(parse(t, pond), "my pond", "")
	if got, want := s.Command("nullcline", false), `nullcline 'my pond'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := s.Command("ssh host", true), `ssh host ''\''my pond'\'''`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestChangesLeaveTheOriginalAlone(t *testing.T) {
	s := openPond(t).WithZoom(harvest, dynamics.Range{Max: 0.5})
	changed := s.WithParameter(growth, 2).WithZoom(harvest, dynamics.Range{Max: 0.25})
	if s.Values.Parameters[growth] != 1 || s.Range(harvest).Max != 0.5 {
		t.Errorf("the original became %+v", s)
	}
	if s.Equal(changed) || s.SameBut(changed, harvest) || !s.SameBut(changed, growth) {
		t.Error("the scenes should differ in r and in no other value")
	}
}

func TestZoom(t *testing.T) {
	s := openPond(t)
	full := dynamics.Range{Max: 2}
	narrow := dynamics.Range{Min: 0.5, Max: 1.5}
	for why, c := range map[string]struct{ got, want dynamics.Range }{
		"the model's range":           {s.Range(growth), full},
		"it stretches to the value":   {s.WithParameter(growth, 3).Range(growth), dynamics.Range{Max: 3}},
		"a zoomed range holds still":  {s.WithZoom(growth, narrow).WithParameter(growth, 3).Range(growth), narrow},
		"a preset drops the zoom":     {fished(s.WithZoom(growth, narrow)).Range(growth), full},
		"a sweep is the zoomed range": {s.WithZoom(growth, narrow).Sweep(growth).Range, narrow},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v, want %v", why, c.got, c.want)
		}
	}
	if back := s.WithZoom(growth, narrow).WithZoom(growth, full); !back.Equal(s) {
		t.Errorf("zooming out again leaves %v", back.Zoom)
	}
	if sweep := s.WithZoom(harvest, dynamics.Range{Max: 5}).Sweep(harvest); sweep.Max > 1 {
		t.Errorf("the sweep %v leaves the domain", sweep)
	}
}

func TestAPresetRestoresTheScene(t *testing.T) {
	fresh := openPond(t)
	s := fished(fresh).WithZoom(death, dynamics.Range{Min: 0.25, Max: 0.75}).WithOverlays("peaks")
	s.View = Regimes
	s.Vary, s.Versus = death, growth
	want := dynamics.Display{View: "regimes", Vary: "d:0.25:0.75", Versus: "r", X: "x", Y: "y", Show: "peaks"}
	if got := s.AsPreset().Display; got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if restored := fresh.WithPreset(s.AsPreset()); !restored.Equal(s) {
		t.Errorf("got %+v, want %+v", restored, s)
	}
}

func TestADisplayThatDoesNotFitIsIgnored(t *testing.T) {
	s := openPond(t)
	display := dynamics.Display{View: "cinema", Vary: "nothing", Versus: "h:0:5", X: "z", Y: "x"}
	if got := s.WithPreset(dynamics.Preset{Values: s.Values, Display: display}); !got.Equal(s) {
		t.Errorf("got %+v, want %+v", got, s)
	}
}

func TestAModelWithOneStateAndNoParameter(t *testing.T) {
	s := New(parse(t, "x'=-x"), "decay", "")
	if got := []int{s.Vary, s.Versus, s.X, s.Y}; !slices.Equal(got, []int{-1, -1, 0, -1}) {
		t.Errorf("got the indices %v", got)
	}
	s.View = Regimes
	if got := s.Arguments(); got != "decay --view regimes" {
		t.Errorf("got %q", got)
	}
}

func TestReloadingKeepsChangesByName(t *testing.T) {
	s := openPond(t).WithParameter(death, 0.7).WithZoom(growth, dynamics.Range{Min: 1, Max: 2})
	s.Values.Start[1] = 0.9
	s.View = Bifurcation
	edit := strings.NewReplacer("r=1,h=0.1,d=0.5", "d=0.4,r=1.5,h=0.1", "x=0.6", "x=0.3", "total=50", "total=80")
	got := s.Reloaded(parse(t, edit.Replace(pond)))
	want := dynamics.Values{Parameters: []float64{0.7, 1.5, 0.1}, Start: []float64{0.3, 0.9}, Time: 80}
	if !got.Values.Equal(want) {
		t.Errorf("got %+v, want %+v", got.Values, want)
	}
	if want := "pond --set d=0.7 --init y=0.9 --view bifurcation --vary r=1:2"; got.Arguments() != want {
		t.Errorf("got %q, want %q", got.Arguments(), want)
	}
}

func TestReloadingFollowsAnEditedPreset(t *testing.T) {
	got := fished(openPond(t)).Reloaded(parse(t, strings.Replace(pond, "{h=0.2}", "{h=0.3}", 1)))
	if got.Title() != "pond/fished" || got.Values.Parameters[harvest] != 0.3 {
		t.Errorf("got %s with %v", got.Title(), got.Values)
	}
}

func TestReloadingDropsValuesOutsideTheNewDomain(t *testing.T) {
	narrowed := parse(t, strings.Replace(pond, "range=0:1 domain=[0,1]", "range=0:0.5 domain=[0,0.5]", 1))
	got := openPond(t).WithParameter(harvest, 0.9).Reloaded(narrowed)
	if !got.Values.Equal(narrowed.Default.Values) {
		t.Errorf("got %+v", got.Values)
	}
}

func TestParseRange(t *testing.T) {
	if got, err := ParseRange("-1:2e1"); err != nil || got != (dynamics.Range{Min: -1, Max: 20}) {
		t.Errorf("got %v, error %v", got, err)
	}
	for text, want := range map[string]string{"1": "not a range", "a:1": `"a" is not`, "0:b": `"b" is not`} {
		if _, err := ParseRange(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
