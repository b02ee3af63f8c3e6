package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

func call(t *testing.T, line string) (status int, output, errors string) {
	t.Helper()
	var out, errs bytes.Buffer
	a := &app{output: &out, errors: &errs, catalog: catalog.Local(), terminal: theme.Detect(nil, true), width: 80}
	return a.run(t.Context(), strings.Fields(line)), out.String(), errs.String()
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

func near(got, want float64) bool { return math.Abs(got-want) < 2e-6*math.Abs(want) }

type complexNumber struct{ Re, Im float64 }

type point struct {
	Kind, Criticality string
	Value, Frequency  float64
	State             map[string]float64
	Coefficient       float64 `json:"lyapunov_coefficient"`
}

func TestAnalyzeJSON(t *testing.T) {
	got := decode[struct {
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
	}](t, "analyze REFUGE-constant --preset Node --set D=0.2,m=0.1 --init x=0.5 --init Y=0.6")
	e := got.Equilibria[0]
	if got.Parameters["d"] != 0.2 || !near(e.State["y"], 0.2049039781) || e.Kind != "focus" || e.Stability != "stable" || !near(e.Eigenvalues[1].Im, 0.1398830705) ||
		!near(e.Trace, -0.05752888889) || got.Outcome.Kind != "collapse" || !near(got.Outcome.Time, 7.25229) {
		t.Errorf("got %+v", got)
	}
	if _, output, _ := call(t, "analyze refuge-constant --set h=0.2 --json"); !strings.Contains(output, `"equilibria": []`) {
		t.Errorf("no empty list in %s", output)
	}
}

func TestSweepsJSON(t *testing.T) {
	diagram := decode[struct{ Points []point }](t, "bifurcate crime-effort/dataset1 --vary R1=0:0.4")
	if p := diagram.Points; len(p) != 1 || p[0].Kind != "hopf" || p[0].Criticality != "subcritical" || !near(p[0].Value, 0.2767281544) || !near(p[0].Frequency, 0.3054659163) || !near(p[0].Coefficient, 0.000336507) {
		t.Errorf("got %+v", p)
	}
	columns := decode[struct {
		Columns []struct {
			Value, Period float64
			Exponent      float64 `json:"lyapunov_exponent"`
			Points        []float64
		}
	}](t, "orbit discrete-harvest --vary r=3.23:3.77 --samples 3").Columns
	if columns[0].Period != 2 || len(columns[1].Points) != 4 || columns[2].Period != 0 || math.Abs(columns[2].Exponent-0.391) > 0.02 {
		t.Errorf("got %+v", columns)
	}
	cycles := decode[struct {
		Cycles []struct {
			Period      float64
			Stability   string
			Multipliers []complexNumber
			Min, Max    map[string]float64
		}
		Points []point
	}](t, "cycles dispersal-harvest/orbits --vary h=0.1:0.12")
	if c := cycles.Cycles; len(c) != 1 || !near(c[0].Period, 53.084485) || !near(c[0].Multipliers[0].Re, 2.510265) || !near(c[0].Max["x"], 0.494713) || cycles.Points[0].Kind != "hopf" {
		t.Errorf("got %+v", cycles)
	}
	regimes := decode[struct {
		Grid   struct{ Cells [][]string }
		Curves []struct{ Kind string }
	}](t, "regimes refuge-constant --vary h=0.05:0.2 --vary d=0.2:0.5 --grid 2x2")
	if got := slices.Concat(regimes.Grid.Cells...); !slices.Equal(got, []string{"coexistence", "collapse", "dies-out", "collapse"}) || len(regimes.Curves) < 3 {
		t.Errorf("got %+v", regimes)
	}
}

func TestListAndCheckJSON(t *testing.T) {
	models := decode[struct {
		Models []struct{ Presets []struct{ Name string } }
	}](t, "list").Models
	if len(models) != 13 || models[0].Presets[3].Name != "limit-cycle" {
		t.Errorf("got %+v", models)
	}
	for selection, want := range map[string]int{"": 169, "switching": 24, "dispersal": 8, "crime-yield/dataset3": 7, "lotka-volterra": 0} {
		if got := decode[struct{ Claims []struct{ ID string } }](t, "check "+selection).Claims; len(got) != want {
			t.Errorf("check %s: %d claims, want %d", selection, len(got), want)
		}
	}
}

func TestSimulate(t *testing.T) {
	_, output, _ := call(t, "simulate refuge-constant/focus --time 20 --samples 3")
	lines := strings.Fields(output)
	x, _ := strconv.ParseFloat(strings.Split(lines[3], ",")[1], 64)
	if len(lines) != 4 || lines[0] != "t,x,y" || lines[1] != "0,0.6,0.2" || !strings.HasPrefix(lines[3], "20,") || !near(x, 0.3992398221) {
		t.Errorf("got %q", output)
	}
	if _, output, _ = call(t, "simulate discrete-harvest --time 5 --samples 3"); len(strings.Fields(output)) != 7 {
		t.Errorf("got %q", output)
	}
	status, output, errors := call(t, "simulate refuge-constant/focus --init x=0.5,y=0.6")
	if lines = strings.Fields(output); status != 0 || !strings.HasPrefix(lines[len(lines)-1], "7.25229") || !strings.Contains(errors, "collapse") {
		t.Errorf("status %d, %q, last row %q", status, errors, lines[len(lines)-1])
	}
}

func TestReadableOutputIsASCIIOnRequest(t *testing.T) {
	for line, want := range map[string]string{
		"analyze refuge-constant/focus":                                        "stable focus",
		"bifurcate refuge-constant --vary h":                                   "subcritical Hopf",
		"bifurcate group-defense --vary n=1:3":                                 "stepped through",
		"orbit discrete-harvest --vary r=2.6:4 --samples 30":                   "period 2",
		"cycles rosenzweig-macarthur/cycle --vary K":                           "a Hopf point to the edge of the range",
		"regimes refuge-constant --vary h=0:0.2 --vary d=0.1:0.5 --grid 10x10": "x collapse",
		"check refuge":                         "244.213",
		"completion fish":                      "complete",
		"__complete analyze refuge-constant/f": "refuge-constant/focus",
	} {
		status, output, errors := call(t, "--ascii "+line)
		if strings.HasPrefix(line, "__") {
			status, output, errors = call(t, line)
		}
		if status != 0 || !strings.Contains(output, want) || strings.ContainsFunc(output, func(r rune) bool { return r > 126 || r == '\x1b' }) {
			t.Errorf("%s: status %d, %s\n%.2000s", line, status, errors, output)
		}
	}
}

func TestBadCalls(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, contents := range map[string]string{"bad.ode": "x'=y", "taken.svg": "precious", "blowup.ode": "x'=x^2\ninit x=1"} {
		if err := os.WriteFile(name, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, want := range map[string]string{
		"analyze refuge-konstant":                      `2 did you mean "refuge-constant"`,
		"analyze refuge-constant/focas":                `2 did you mean "focus"`,
		"analyze refuge-constant --set alpah=1":        `2 did you mean "alpha"`,
		"analyse refuge-constant":                      `2 did you mean "analyze"`,
		"lsit":                                         `2 did you mean "list"`,
		"analyze refuge-constant --jsn":                "2 did you mean --json",
		"analyze":                                      "2 one TARGET",
		"analyze refuge-constant --set x=1":            "2 use --init",
		"analyze refuge-constant --set h=0,1":          "2 decimals take a point",
		"analyze refuge-constant --set h=NaN":          "2 not a finite number",
		"analyze refuge-constant --set m=1.5":          "2 at most 1",
		"analyze refuge-threshold --set T1=0.8":        "2 T1 < T2",
		"analyze group-defense --set n=1.5":            "2 whole number",
		"analyze refuge-constant --init x=-1":          "2 cannot be negative",
		"analyze refuge-constant --time 1e30":          "2 time span",
		"analyze refuge-constant --time 0":             "2 time span",
		"simulate refuge-constant --samples 1":         "2 --samples",
		"simulate refuge-constant --rtol 0":            "2 --rtol",
		"bifurcate refuge-constant":                    "2 takes --vary once",
		"bifurcate refuge-constant --vary h=1:0":       "2 reversed",
		"bifurcate refuge-constant --vary h=1:1":       "2 empty",
		"bifurcate refuge-constant --vary m=0:2":       "2 at most 1",
		"regimes refuge-constant --vary h --vary H":    "2 must differ",
		"check crimes":                                 `2 did you mean "crime"`,
		"export refuge-constant -o a.gif":              "2 .svg",
		"serve --listen 0.0.0.0:0 --host-key key":      "2 --open",
		"refuge-constant":                              "1 needs a terminal",
		"analyze missing.ode":                          "1 no such file",
		"analyze bad.ode":                              "1 bad.ode:1:4",
		"simulate blowup.ode":                          "1 unbounded",
		"export refuge-constant -o taken.svg":          "1 --force",
		"serve --authorized-keys bad.ode --host-key k": "1 no public key",
	} {
		if status, _, errors := call(t, line); strconv.Itoa(status) != want[:1] || !strings.Contains(errors, want[2:]) {
			t.Errorf("%s: got %d %q, want %q", line, status, errors, want)
		}
	}
}
