package dynamics_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func endOfRun(t testing.TB, m *dynamics.Model) []float64 {
	t.Helper()
	var last []float64
	keep := func(_ float64, row []float64) error {
		last = append(last[:0], row...)
		return nil
	}
	ending := must(m.Sample(t.Context(), m.Default.Values, dynamics.Accuracy{}, 2, keep))(t)
	if ending.Stop != dynamics.StopFinished {
		t.Fatalf("the run ended with %+v", ending)
	}
	return last
}

func TestKnownAnswersOfTablesAndPatches(t *testing.T) {
	m, _ := parse(t, "table cap % 11 0 10 1+t*t/10\nx'=x*(1-x/cap(t))\ninit x=0.5\n@ total=10")
	if got := endOfRun(t, m); !near(got[0], 8.767816, 2e-7) {
		t.Errorf("with a table: %v", got)
	}
	m, _ = parse(t, `x0'=x0*(1-x0)+d*(x1-x0)
		x[1..8]'=x[j]*(1-x[j])+d*(x[j-1]-2*x[j]+x[j+1])
		x9'=x9*(1-x9)+d*(x8-x9)
		aux total=sum(0,9)of(shift(x0,i'))
		par d=0.1
		init x0=0.5
		@ total=10`)
	if got := endOfRun(t, m); !near(got[5], 0.650809, 1e-6) || !near(got[10], 5.880742, 1e-6) {
		t.Errorf("with patches: %v", got)
	}
}

// integralOfTable is a model of the integral of a table with a row at each whole time, and its exact value.
func integralOfTable(t testing.TB, kind string, rows int, value func(int) float64) (*dynamics.Model, float64) {
	t.Helper()
	var table strings.Builder
	fmt.Fprintf(&table, "%s%d\n0\n%d\n", kind, rows, rows-1)
	integral := 0.0
	for i := range rows {
		fmt.Fprintln(&table, value(i))
		switch {
		case i == 0:
		case kind == "i":
			integral += value(i - 1)
		default:
			integral += (value(i-1) + value(i)) / 2
		}
	}
	source := fmt.Sprintf("x'=f(t)\ntable f f.tab\n@ total=%d", rows-1)
	read := func(string) ([]byte, error) { return []byte(table.String()), nil }
	return must(dynamics.ParseWithFiles("test.ode", []byte(source), read))(t), integral
}

func rough(i int) float64 { return 1 + math.Sin(float64(i*i)) }

func TestARunMissesNoRowOfATable(t *testing.T) {
	oneSpike := func(i int) float64 {
		if i == 1777 {
			return 1
		}
		return 0
	}
	for _, kind := range []string{"", "i"} {
		for name, value := range map[string]func(int) float64{"rough": rough, "one spike": oneSpike} {
			m, want := integralOfTable(t, kind, 3000, value)
			if got := endOfRun(t, m)[0]; !near(got, want, 1e-6) {
				t.Errorf("%s, kind %q: got %v, want %v", name, kind, got, want)
			}
		}
	}
}

func TestEquilibriaOfATableOfTheState(t *testing.T) {
	m, v := parse(t, "x'=f(x)\ntable f % 5 0 4 a-t^2\npar a=2")
	found := must(m.Equilibria(t.Context(), v, nil))(t)
	if len(found.Points) != 1 {
		t.Fatalf("got %+v", found)
	}
	// The table falls from 1 to -2 between its rows at 1 and 2.
	if p := found.Points[0]; !near(p.State[0], 4.0/3, 1e-12) || p.Eigenvalues[0] != -3 {
		t.Errorf("got %+v", p)
	}
}

func BenchmarkTableOfManyRows(b *testing.B) {
	m, _ := integralOfTable(b, "", 5000, rough)
	for b.Loop() {
		must(m.Simulate(b.Context(), m.Default.Values, dynamics.Accuracy{RelTol: 1e-7}))(b)
	}
}
