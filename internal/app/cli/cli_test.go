package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/anmitsu/go-shlex"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
	"github.com/nullcline/nullcline/presets"
)

func call(t *testing.T, line string) (status int, output, errors string) {
	t.Helper()
	var out, errs bytes.Buffer
	a := &app{output: &out, errors: &errs, catalog: catalog.Local(), terminal: theme.Detect(nil, true), width: 80}
	words, err := shlex.Split(line, true)
	if err != nil {
		t.Fatal(err)
	}
	return a.run(t.Context(), words), out.String(), errs.String()
}

func decode[T any](t *testing.T, line string) T {
	t.Helper()
	var document T
	status, output, errors := call(t, line+" --json")
	if err := json.Unmarshal([]byte(output), &document); err != nil || status != 0 {
		t.Fatalf("%s: status %d, %v, %s", line, status, err, errors)
	}
	return document
}

// checkNear compares with a reference value, of which some have only six digits.
func checkNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	const tolerance = 2e-6
	if near := math.Abs(got-want) < tolerance*math.Abs(want); !near {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func checkEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// only returns the one item of a list.
func only[T any](t *testing.T, items []T) T {
	t.Helper()
	if len(items) != 1 {
		t.Fatalf("got %+v, want one item", items)
	}
	return items[0]
}

type complexNumber struct{ Re, Im float64 }

type point struct {
	Kind, Criticality string
	Value, Frequency  float64
	State             map[string]float64
	Coefficient       float64 `json:"lyapunov_coefficient"`
}

func TestAnalyzeJSON(t *testing.T) {
	type analysis struct {
		Parameters map[string]float64
		Equilibria []struct {
			State           map[string]float64
			Kind, Stability string
			Eigenvalues     []complexNumber
			Trace           float64
		}
		Outcome struct {
			Kind string
			Time float64
		}
	}
	got := decode[analysis](t, "analyze REFUGE-constant --preset Node --set D=0.2,m=0.1 --init x=0.5 --init Y=0.6")
	checkEqual(t, "d", got.Parameters["d"], 0.2)
	e := got.Equilibria[0]
	checkNear(t, "y", e.State["y"], 0.2049039781)
	checkEqual(t, "kind", e.Kind, "focus")
	checkEqual(t, "stability", e.Stability, "stable")
	checkNear(t, "frequency", e.Eigenvalues[1].Im, 0.1398830705)
	checkNear(t, "trace", e.Trace, -0.05752888889)
	checkEqual(t, "outcome", got.Outcome.Kind, "collapse")
	checkNear(t, "time of the collapse", got.Outcome.Time, 7.25229)
}

func TestNoEquilibriaAreAnEmptyList(t *testing.T) {
	_, output, _ := call(t, "analyze refuge-constant --set h=0.2 --json")
	if !strings.Contains(output, `"equilibria": []`) {
		t.Errorf("no empty list in %s", output)
	}
}

func TestBifurcateJSON(t *testing.T) {
	type diagram struct{ Points []point }
	p := only(t, decode[diagram](t, "bifurcate crime-effort/dataset1 --vary R1=0:0.4").Points)
	checkEqual(t, "kind", p.Kind, "hopf")
	checkEqual(t, "criticality", p.Criticality, "subcritical")
	checkNear(t, "value", p.Value, 0.2767281544)
	checkNear(t, "frequency", p.Frequency, 0.3054659163)
	checkNear(t, "Lyapunov coefficient", p.Coefficient, 0.000336507)
}

func TestOrbitJSON(t *testing.T) {
	type diagram struct {
		Columns []struct {
			Value, Period float64
			Exponent      float64 `json:"lyapunov_exponent"`
			Points        []float64
		}
	}
	columns := decode[diagram](t, "orbit discrete-harvest --vary r=3.23:3.77 --samples 3").Columns
	checkEqual(t, "period at 3.23", columns[0].Period, 2)
	checkEqual(t, "points at 3.5", len(columns[1].Points), 4)
	checkEqual(t, "period at 3.77", columns[2].Period, 0)
	const scatter = 0.02 // of an average over a finite chaotic run
	if got := columns[2].Exponent; math.Abs(got-0.391) > scatter {
		t.Errorf("exponent at 3.77: got %v, want 0.391", got)
	}
}

func TestCyclesJSON(t *testing.T) {
	type cycles struct {
		Cycles []struct {
			Period      float64
			Multipliers []complexNumber
			Max         map[string]float64
		}
		Points []point
	}
	got := decode[cycles](t, "cycles dispersal-harvest/orbits --vary h=0.1:0.12")
	c := only(t, got.Cycles)
	checkNear(t, "period", c.Period, 53.084485)
	checkNear(t, "multiplier", c.Multipliers[0].Re, 2.510265)
	checkNear(t, "largest x", c.Max["x"], 0.494713)
	checkEqual(t, "first point", got.Points[0].Kind, "hopf")
}

func TestRegimesJSON(t *testing.T) {
	type regimes struct {
		Grid   struct{ Cells [][]string }
		Curves []struct{ Kind string }
	}
	got := decode[regimes](t, "regimes refuge-constant --vary h=0.05:0.2 --vary d=0.2:0.5 --grid 2x2")
	cells := strings.Join(slices.Concat(got.Grid.Cells...), " ")
	checkEqual(t, "cells", cells, "coexistence collapse dies-out collapse")
	if len(got.Curves) < 3 {
		t.Errorf("got the curves %+v, want at least three", got.Curves)
	}
}

func TestListJSON(t *testing.T) {
	type list struct {
		Models []struct{ Presets []struct{ Name string } }
	}
	models := decode[list](t, "list").Models
	checkEqual(t, "models", len(models), len(presets.Names()))
	checkEqual(t, "a preset", models[slices.Index(presets.Names(), "crime-effort")].Presets[3].Name, "limit-cycle")
}

func TestCheckSelectsClaims(t *testing.T) {
	type claims struct{ Claims []struct{ ID string } }
	for line, want := range map[string]int{
		"check":                      169,
		"check switching":            24,
		"check dispersal":            8,
		"check crime-yield/dataset3": 7,
		"check lotka-volterra":       0,
	} {
		checkEqual(t, line, len(decode[claims](t, line).Claims), want)
	}
}

func TestSimulateSamplesAFlow(t *testing.T) {
	_, output, _ := call(t, "simulate refuge-constant/focus --time 20 --samples 3")
	lines := strings.Fields(output)
	if len(lines) != 4 {
		t.Fatalf("got %q", output)
	}
	checkEqual(t, "header", lines[0], "t,x,y")
	checkEqual(t, "first row", lines[1], "0,0.6,0.2")
	last := strings.Split(lines[3], ",")
	checkEqual(t, "last time", last[0], "20")
	x, _ := strconv.ParseFloat(last[1], 64)
	checkNear(t, "last x", x, 0.3992398221)
}

func TestSimulateWritesEveryStepOfAMap(t *testing.T) {
	_, output, _ := call(t, "simulate discrete-harvest --time 5 --samples 3")
	checkEqual(t, "lines", len(strings.Fields(output)), 7)
}

func TestSimulateEndsAtACollapse(t *testing.T) {
	status, output, errors := call(t, "simulate refuge-constant/focus --init x=0.5,y=0.6")
	checkEqual(t, "status", status, 0)
	lines := strings.Fields(output)
	if last := lines[len(lines)-1]; !strings.HasPrefix(last, "7.25229") || !strings.Contains(errors, "collapse") {
		t.Errorf("got the last row %q, and the message %q", last, errors)
	}
}

func checkPlainOutput(t *testing.T, line, want string) {
	t.Helper()
	status, output, errors := call(t, line)
	isPlain := !strings.ContainsFunc(output, func(r rune) bool { return r > '~' || r == '\x1b' })
	if status != 0 || !isPlain || !strings.Contains(output, want) {
		t.Errorf("%s: status %d, %s\n%.2000s", line, status, errors, output)
	}
}

func TestReadableOutputIsASCIIOnRequest(t *testing.T) {
	for line, want := range map[string]string{
		"analyze refuge-constant/focus":                      "stable focus",
		"bifurcate refuge-constant --vary h":                 "subcritical Hopf",
		"bifurcate refuge-constant --vary d":                 "bifurcations of equilibria",
		"bifurcate group-defense --vary n=1:3":               "stepped through",
		"orbit discrete-harvest --vary r=2.6:4 --samples 30": "period 2",

		"cycles rosenzweig-macarthur/cycle --vary K": "a Hopf point to the edge of the range",

		"regimes refuge-constant --vary h=0:0.2 --vary d=0.1:0.5 --grid 10x10": "x collapse",

		"check refuge":    "244.213",
		"completion fish": "complete",
	} {
		checkPlainOutput(t, "--ascii "+line, want)
	}
}

func TestPresetsAreCompleted(t *testing.T) {
	checkPlainOutput(t, "__complete analyze refuge-constant/f", "refuge-constant/focus")
}

// TestFlagsReopenTheirScene passes flags through a scene and back to a command line.
func TestFlagsReopenTheirScene(t *testing.T) {
	for flags, want := range map[string]string{
		"--init Y=0.5 --set h=0.12,":       "--set h=0.12 --init y=0.5",
		"--view 2 --vary D=0.1:0.3":        "--view bifurcation --vary d=0.1:0.3",
		"--view Regimes --vary m --vary h": "--view regimes --vary m --vary h",
		"--show Basins --axes y --time 9":  "--time 9 --axes y,x --show basins",
	} {
		command, target := (&app{catalog: catalog.Local()}).targetCommand("test", "", "")
		target.addViewFlags(command)
		if err := command.ParseFlags(strings.Fields(flags)); err != nil {
			t.Fatal(err)
		}
		s, err := target.open(t.Context(), "refuge-constant/node")
		if err != nil {
			t.Fatal(err)
		}
		checkEqual(t, flags, s.Arguments(), "refuge-constant/node "+want)
	}
}
