package scene

import (
	"reflect"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

const chain = `
x'=r*x*(1-x)-x*y
y'=x*y-d*y-y*z
z'=y*z-z
#: param d domain=[0,1]
par r=1,d=0.5
init x=0.6,y=0.2,z=0.1
@ total=50
set fast {r=2}
`

const everyKey = "zp=z, turn=(30, -10), log, plots=lines, window=10:20, frame=(0.1:1,auto), show=portrait, " +
	"pin=(r=3,x=0.5), pin=total=80"

func everyKeysLook() Look {
	return Look{
		Z:        2,
		Turn:     30,
		Tilt:     -10,
		Frame:    [2]dynamics.Range{{Min: 0.1, Max: 1}, {}},
		Window:   dynamics.Range{Min: 10, Max: 20},
		Log:      true,
		Lines:    true,
		Portrait: true,
	}
}

func checkLook(t *testing.T, s Scene, want Look, wantPins ...string) {
	t.Helper()
	if s.Look != want || !reflect.DeepEqual(s.pinTexts(), wantPins) {
		t.Errorf("got %+v and pins %q, want %+v and %q", s.Look, s.pinTexts(), want, wantPins)
	}
}

func TestATourCarriesTheLookUntilItIsSwitchedOff(t *testing.T) {
	written := parse(t, chain+`" Plain.
" {`+everyKey+`} Everything.
" {d=0.25} Still everything.
" {pin=(d=1)} Another pin.
" {zp=none,turn=0,log=off,plots=dots,window=auto,frame=auto,show=none,pin=none} Plain again.`)
	saved, err := written.Format(written.Default)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []*dynamics.Model{written, parse(t, string(saved))} {
		if m.Warnings != nil {
			t.Error(m.Warnings)
		}
		s := New(m, "chain", "").AtStep(m.Tour[1])
		checkLook(t, s, everyKeysLook(), "r=3,x=0.5", "time=80")
		checkLook(t, s.AtStep(m.Tour[0]), Look{Z: -1})
		checkLook(t, s.AtStep(m.Tour[2]), everyKeysLook(), "r=3,x=0.5", "time=80")
		checkLook(t, s.AtStep(m.Tour[3]), everyKeysLook(), "d=1")
		checkLook(t, s.WithPreset(m.Tour[4]), Look{Z: -1})
	}
}

func TestANameOfTheModelHidesAKeyOfTheLook(t *testing.T) {
	m := parse(t, `window'=-pin*turn*frame*plots*window
par pin=1,turn=1,frame=1,plots=1
#: view window=1:2 pin=(pin=7)
" {pin=2,turn=3,frame=4,plots=5,window=6} Values, all of them.`)
	s := New(m, "names", "")
	checkLook(t, s, Look{Z: -1, Window: dynamics.Range{Min: 1, Max: 2}}, "pin=7")
	s = s.AtStep(m.Tour[0])
	checkLook(t, s, Look{Z: -1})
	want := dynamics.Values{Parameters: []float64{2, 3, 4, 5}, Start: []float64{6}, Time: 20}
	if !s.Values.Equal(want) || m.Warnings != nil {
		t.Errorf("got %+v, warnings %v", s.Values, m.Warnings)
	}
}

func TestAMalformedLookIsPassedOverWithAWarning(t *testing.T) {
	for _, item := range []string{
		"zp=w", "turn=left", "turn=(1,2,3)", "log=maybe", "plots=bars", "window=5:1", "window=3", "frame=0:1",
		"pin=(w=1)", "pin=(r=x)", "pin=()", "pin", "pin=(r=1",
	} {
		m := parse(t, chain+"#: view "+item)
		checkLook(t, New(m, "chain", ""), Look{Z: -1})
		if len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "write it like") {
			t.Errorf("%s: got the warnings %q", item, m.Warnings)
		}
	}
}

func TestALookThatDoesNotFitIsIgnored(t *testing.T) {
	m := parse(t, chain+"#: view zp=x log=on frame=(0:1,0:1) window=60:70 pin=(d=2) pin=(d=1)")
	checkLook(t, New(m, "chain", ""), Look{Z: -1, Log: true}, "d=1")
}

func TestAPresetDropsOnlyTheLimits(t *testing.T) {
	m := parse(t, chain+"#: view "+everyKey)
	want := everyKeysLook()
	want.Window = dynamics.Range{}
	want.Frame = [2]dynamics.Range{}
	checkLook(t, New(m, "chain", "").WithPreset(m.Presets[0]), want, "r=3,x=0.5", "r=1,time=80")
}

func TestReloadingKeepsTheLookAndPinsByName(t *testing.T) {
	source := chain + "#: view " + everyKey
	s := New(parse(t, source), "chain", "")
	reordered := parse(t, strings.Replace(chain, "r=1,d=0.5", "k=9,d=0.25,r=1", 1))
	checkLook(t, s.Reloaded(reordered), everyKeysLook(), "d=0.5,r=3,x=0.5", "d=0.5,time=80")

	planar := parse(t, "y'=-r*y\nw'=y\n#: param r domain=[0,2]\npar r=1\ninit y=0.2\n@ total=50")
	want := everyKeysLook()
	want.Z = -1
	want.Frame = [2]dynamics.Range{}
	checkLook(t, s.Reloaded(planar), want, "time=80")

	checkLook(t, s.plain().Reloaded(parse(t, source)), Look{Z: -1})
}

func TestAWindowCountsFromTheStartOfTheRun(t *testing.T) {
	s := New(parse(t, "x'=sin(t)\n@ t0=100,total=10"), "forced", "")
	if _, err := s.ReadWindow("102:105"); err != nil {
		t.Error(err)
	}
	if _, err := s.ReadWindow("2:5"); err == nil || !strings.Contains(err.Error(), "100 to 110") {
		t.Errorf("got %v", err)
	}
}

func TestArgumentsLeaveOutLimitsThatTheFlagsWouldRefuse(t *testing.T) {
	s := openPond(t)
	s.Log = true
	s.Window = dynamics.Range{Min: 60, Max: 70}
	s.Frame = [2]dynamics.Range{{Max: 1}, {Min: -1, Max: 1}}
	if got, want := s.Arguments(), "pond --log --frame auto,-1:1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
