package cli

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// openLine opens the scene of the explorer's arguments. No word may hold a space.
func openLine(line string) (scene.Scene, error) {
	command, target := (&app{catalog: catalog.Local()}).targetCommand("test", "", "")
	target.addViewFlags(command)
	if err := command.ParseFlags(strings.Fields(strings.ReplaceAll(line, "'", ""))); err != nil {
		return scene.Scene{}, err
	}
	return target.open(context.Background(), command.Flags().Arg(0))
}

func mustOpenLine(t *testing.T, line string) scene.Scene {
	t.Helper()
	s, err := openLine(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return s
}

func TestLookFlagsSetTheScene(t *testing.T) {
	s := mustOpenLine(t, "dispersal/focus --axes y,x,v --turn -30,10 --log --plots Lines --window 5:20 "+
		"--frame 0.1:1,auto --show portrait+basins --set d=0.2 --pin a=0.5,x=0.3 --pin time=9")
	want := scene.Look{
		Z:        1,
		Turn:     -30,
		Tilt:     10,
		Frame:    [2]dynamics.Range{{Min: 0.1, Max: 1}, {}},
		Window:   dynamics.Range{Min: 5, Max: 20},
		Log:      true,
		Lines:    true,
		Portrait: true,
	}
	if s.Look != want || !s.Basins || len(s.Pins) != 2 {
		t.Fatalf("got %+v", s)
	}
	checkEqual(t, "the first pin", s.PinName(0), "a = 0.5, x = 0.3")
	checkEqual(t, "the second pin", s.PinName(1), "time = 9")
}

func TestWrongLookFlagsNameTheCause(t *testing.T) {
	for flags, want := range map[string]string{
		"--plots bars":              `"bars"`,
		"--window 9:3":              "--window: 9:3 is out of order",
		"--window 9":                "not a range",
		"--window 150:200":          "outside the run, which goes from t = 0 to 150",
		"--window -1e308:1e308":     "too wide",
		"--axes x,v,X":              "named twice",
		"--axes x,w":                `"w"`,
		"--frame 0:1":               "two ranges",
		"--frame 0:1,1:1":           "out of order",
		"--frame 0.1:1,0:1 --log":   "0:1 reaches zero",
		"--turn left":               "degrees",
		"--turn nan,0":              "degrees",
		"--show portrait+landscape": `"landscape"`,
		"--pin d":                   "expected name=value",
		"--pin dd=1":                `"dd"`,
		"--pin m=2":                 "--pin m=2: m = 2 is outside its domain",
		"--pin x=-1":                "cannot be negative",
		"--pin time=0":              "time span",

		"--pin d=1 --pin d=2 --pin d=3 --pin d=4 --pin d=5 --pin d=6": "at most 5 pins",
	} {
		if _, err := openLine("dispersal/focus " + flags); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

func TestLookFlagsNeedATarget(t *testing.T) {
	for _, flag := range []string{"--plots=dots", "--window=0:1", "--log", "--frame=auto", "--turn=1", "--pin=a=1"} {
		for _, command := range [][]string{{flag}, {"serve", "--present", flag}} {
			var said strings.Builder
			a := &app{catalog: catalog.Local(), output: &said, errors: &said}
			status := a.run(t.Context(), command)
			if status != statusWrongCall || !strings.Contains(said.String(), "needs a TARGET") {
				t.Errorf("%v: status %d, %q", command, status, said.String())
			}
		}
	}
}

// dressed has a look of its own for flags to undo, and a parameter with the time span's name.
const dressed = `x'=-time*x
y'=x-y
z'=y-z
par time=1,b=2
init x=1
set other {b=3}
#: view zp=z turn=(5,5) log=on plots=lines window=1:2 frame=(1:2,3:4) show=portrait pin=(b=4)
`

type dice struct{ *rand.Rand }

func (d dice) heads() bool { return d.IntN(2) == 0 }

// limits are automatic, or else start between zero and size.
func (d dice) limits(size float64) dynamics.Range {
	if d.heads() {
		return dynamics.Range{}
	}
	low := size * d.Float64()
	return dynamics.Range{Min: low, Max: low + size}
}

// values changes some of the first parameter, the first start and the time span, or none.
func (d dice) values(v dynamics.Values) dynamics.Values {
	v = v.Clone()
	for _, place := range []*float64{&v.Parameters[0], &v.Start[0]} {
		if d.heads() {
			*place *= d.Float64()
		}
	}
	v.Time += float64(d.IntN(2))
	return v
}

func (d dice) scene(s scene.Scene) scene.Scene {
	s.Values = d.values(s.Values)
	states := len(s.Model.States)
	s.X, s.Y = d.IntN(states), d.IntN(states)
	if d.heads() {
		s.Look = scene.Look{
			Z:        d.IntN(states+1) - 1,
			Turn:     float64(d.IntN(3)-1) * 15,
			Tilt:     float64(d.IntN(3)-1) / 3,
			Frame:    [2]dynamics.Range{d.limits(1), d.limits(1e-9)},
			Window:   d.limits(s.Values.Time),
			Log:      d.heads(),
			Lines:    d.heads(),
			Portrait: d.heads(),
		}
	}
	if d.heads() {
		s.Pins = nil
	}
	for range d.IntN(scene.MostPins + 2) {
		s = s.WithPin(d.values(s.Values))
	}
	return s.Tidy()
}

func TestAnyLookReopensFromItsCommandAndItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dressed.ode")
	if err := os.WriteFile(path, []byte(dressed), 0o600); err != nil {
		t.Fatal(err)
	}
	d := dice{rand.New(rand.NewPCG(1, 2))}
	targets := []string{path, path + " --preset other", "hastings-powell/cycle", "discrete-harvest", "lotka-volterra"}
	for _, target := range targets {
		opened := mustOpenLine(t, target)
		for range 60 {
			s := d.scene(opened)
			saved, err := s.Model.Format(s.AsPreset())
			if err != nil {
				t.Fatal(err)
			}
			m, err := dynamics.Parse("saved.ode", saved)
			if err != nil {
				t.Fatal(err)
			}
			for _, again := range []scene.Scene{mustOpenLine(t, s.Arguments()), scene.New(m, "saved.ode", "")} {
				again.Model = s.Model
				if !again.Equal(s) {
					t.Fatalf("%s\ngot  %+v\nwant %+v", s.Arguments(), again, s)
				}
			}
		}
	}
}
