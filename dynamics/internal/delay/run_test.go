package delay

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

func parse(t *testing.T, source string) *odefile.File {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestOnlyTheLongestLagIsRemembered(t *testing.T) {
	f := parse(t, "x'=1.8*x*(1-delay(x,1))\nx(0)=0.5")
	s := system.NewRunning(&system.Definition{Graph: f.Graph, Population: []bool{true}, Written: f.Written}, nil)
	r := NewRun(s, f.Written.Terms, 0, []float64{0.5}, flow.Options{RelTol: 1e-8, Span: 1000})
	reached := flow.Advance(t.Context(), r, 1000, 100_000, nil)
	if !reached || r.history.segments[0].from < 997 || len(r.kinks) > 1 {
		t.Errorf("at %+v, it holds %d segments and %d kinks", r.Progress(), len(r.history.segments), len(r.kinks))
	}
}

func TestCornersAreNoJumps(t *testing.T) {
	for rate, want := range map[string]bool{
		"max(0,x)+min(x,1)":       false,
		"abs(x-1)":                false,
		"heav(x)":                 true,
		"x*sign(x-1)":             true,
		"if(x<1)then(2)else(x*x)": true,
		"mod(x,2)":                true,
	} {
		if f := parse(t, "x'="+rate); Jumps(f.Graph, f.Rates) != want {
			t.Errorf("%s: want %v", rate, want)
		}
	}
}

func TestManyLagsTrackFewerOrders(t *testing.T) {
	for lags, want := range map[int]int{1: 8, 4: 8, 10: 3, 1000: 1} {
		if got := trackedOrder(lags); got != want {
			t.Errorf("%d lags: got %d, want %d", lags, got, want)
		}
	}
}
