package study

import (
	"context"
	"errors"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func planeScene(t *testing.T, text string, low float64) (scene.Scene, Plane) {
	t.Helper()
	m, err := dynamics.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	side := dynamics.Range{Min: low, Max: 1}
	return scene.New(m, "test", "").Tidy(), Plane{{State: 0, Range: side}, {State: 1, Range: side}}
}

func TestAPortraitOfASteadyDriftHasOneWholeRunInEachRow(t *testing.T) {
	s, plane := planeScene(t, "x'=1\ny'=0", 0)
	portrait, err := New(PersonalCache).Portrait(t.Context(), s, plane, Grid{8, 5})
	if err != nil || len(portrait.Runs) != 5 || portrait.Unfinished {
		t.Fatalf("got %v, %v", portrait, err)
	}
	for _, run := range portrait.Runs {
		if first, last := run[0], run[len(run)-1]; first[0] > 0 || last[0] < 1 {
			t.Errorf("a run goes from %v to %v", first, last)
		}
	}
}

func TestMapsAndForcedFlowsAreFollowedForwardsOnly(t *testing.T) {
	for _, text := range []string{"x(t+1)=x+0.1\ny(t+1)=y", "x'=1+t\ny'=0"} {
		s, plane := planeScene(t, text, 0)
		portrait, err := New(PersonalCache).Portrait(t.Context(), s, plane, Grid{9, 9})
		if err != nil || len(portrait.Runs) < 9 {
			t.Fatalf("%q: got %v, %v", text, portrait, err)
		}
		for _, run := range portrait.Runs {
			if run[0][0] < 0 || run[1][0] <= run[0][0] {
				t.Errorf("%q: a run begins %v", text, run[:2])
			}
		}
	}
}

func TestAPortraitCanBeCancelled(t *testing.T) {
	s, plane := planeScene(t, "x'=1\ny'=0", 0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(PersonalCache).Portrait(ctx, s, plane, Grid{8, 5}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLogarithmicBasinsFindABorderNearZero(t *testing.T) {
	s, plane := planeScene(t, "x'=x*(x-0.002)*(1-x)/(x+0.002)\ny'=1-y", 1e-6)
	s.Log = true
	basins, err := New(PersonalCache).Basins(t.Context(), s, plane, Grid{24, 12}, nil)
	if err != nil {
		t.Fatal(err)
	}
	below := 0
	for column, x := range basins.Survey.X {
		survives := basins.Survey.Cells[3][column].State[0] > 0.5
		if survives != (x > 0.002) {
			t.Errorf("from x = %g, survival is %v", x, survives)
		}
		if !survives {
			below++
		}
	}
	if below < 12 {
		t.Errorf("%d starts lie below the border", below)
	}
}
