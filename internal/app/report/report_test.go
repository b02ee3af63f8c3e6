package report

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// The results in these tests are made up, so that they test the reports and not the analyses.

const (
	flowSource = "#: title A pond\nx'=a-x\ny'=b-y\npar a=1,b=2\ninit x=3,y=4\n@ total=5\nset dry {a=0}"
	mapSource  = "x(t+1)=a*x\npar a=1"
)

func open(t *testing.T, source string) scene.Scene {
	t.Helper()
	m, err := dynamics.Parse("pond.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return scene.New(m, "pond", "")
}

func sweep(parameter int) dynamics.Sweep {
	return dynamics.Sweep{Parameter: parameter, Range: dynamics.Range{Min: 0, Max: 4}}
}

func written(t *testing.T, asJSON bool, report func(Output) error) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	terminal := theme.Terminal{Profile: colorprofile.NoTTY}
	if err := report(Output{Writer: &out, JSON: asJSON, Theme: terminal.Theme(), Width: 80}); err != nil {
		t.Fatal(err)
	}
	return &out
}

// checkJSON compares a whole document, apart from its white space.
func checkJSON(t *testing.T, report func(Output) error, want string) {
	t.Helper()
	compact := func(document []byte) string {
		var out bytes.Buffer
		if err := json.Compact(&out, document); err != nil {
			t.Fatalf("%v in %s", err, document)
		}
		return out.String()
	}
	if got, want := compact(written(t, true, report).Bytes()), compact([]byte(want)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// checkText looks for whole lines in order, with each run of spaces taken as one.
func checkText(t *testing.T, report func(Output) error, lines ...string) {
	t.Helper()
	got := written(t, false, report).String()
	for line := range strings.Lines(got) {
		if len(lines) > 0 && strings.Join(strings.Fields(line), " ") == lines[0] {
			lines = lines[1:]
		}
	}
	if len(lines) > 0 {
		t.Errorf("no line %q in\n%s", lines[0], got)
	}
}

func TestAnalysis(t *testing.T) {
	center := dynamics.Equilibrium{
		State:       []float64{1, 2},
		Kind:        dynamics.Center,
		Stability:   dynamics.Undecided,
		Eigenvalues: []complex128{-2i, 2i},
	}
	run := &compose.Run{
		Scene:      open(t, flowSource),
		Trajectory: &dynamics.Trajectory{Ending: dynamics.Ending{Stop: dynamics.StopFinished, Time: 5}},
		Equilibria: &dynamics.Equilibria{Points: []dynamics.Equilibrium{center}, Caveat: "cut short"},
	}
	outcome := dynamics.Outcome{
		Kind: dynamics.OutcomeUndecided, State: []float64{9, 9}, LyapunovExponent: math.NaN(), Reason: "slow",
	}
	report := func(o Output) error { return o.Analysis(run, outcome, nil) }
	checkJSON(t, report, `{
		"model": "pond", "parameters": {"a": 1, "b": 2}, "start": {"x": 3, "y": 4}, "time": 5,
		"equilibria": [{
			"state": {"x": 1, "y": 2}, "kind": "center", "stability": "undecided",
			"eigenvalues": [{"re": 0, "im": -2}, {"re": 0, "im": 2}],
			"trace": 0, "determinant": 4, "discriminant": -16,
			"note": "a center of the linearisation; higher terms decide"
		}],
		"equilibrium_sets": [], "search": {"complete": false}, "run": {"stop": "finished", "time": 5, "stiff": false},
		"outcome": {"kind": "undecided", "reason": "slow", "description": "Undecided: slow."},
		"notes": ["cut short"], "warnings": []
	}`)
	// A made-up run has no frames to plot in, so this takes the readable report's other parts.
	tables := func(o Output) error {
		m := run.Scene.Model
		twoCenters := []dynamics.Equilibrium{center, center}
		page := &text{Output: o}
		page.values(run.Scene)
		page.equilibria(m, twoCenters)
		page.invariants(m, twoCenters)
		page.notes(kindNotes(m, twoCenters))
		return page.flush()
	}
	checkText(t, tables,
		"pond", "a = 1, b = 2", "from x = 3, y = 4 for a time of 5",
		"equilibrium kind x y eigenvalues", "coexistence center 1 2 0 ± 2i",
		"equilibrium trace determinant discriminant", "coexistence 0 4 -16",
		"Note: coexistence: a center of the linearisation; higher terms decide.")
	if got := strings.Count(written(t, false, tables).String(), "Note:"); got != 1 {
		t.Errorf("the note is given %d times", got)
	}
}

func hopfDiagram() *dynamics.Diagram {
	at := func(value float64, stability dynamics.Stability) dynamics.BranchPoint {
		return dynamics.BranchPoint{Value: value, State: []float64{1, 2}, Stability: stability}
	}
	branch := dynamics.Branch{
		Points: []dynamics.BranchPoint{at(0, dynamics.Stable), at(2, dynamics.Undecided), at(4, dynamics.Unstable)},
		Ends:   [2]dynamics.End{dynamics.EndRange, dynamics.EndStalled},
	}
	hopf := dynamics.Bifurcation{
		Kind: dynamics.Hopf, Value: 2, State: []float64{1, 2}, Frequency: 0.5, Criticality: dynamics.Supercritical,
		LyapunovCoefficient: -3, Bracket: dynamics.Range{Min: 1.5, Max: 2.5}, Converged: true,
	}
	return &dynamics.Diagram{Sweep: sweep(0), Branches: []dynamics.Branch{branch}, Points: []dynamics.Bifurcation{hopf}}
}

const hopfJSON = `{
	"kind": "hopf", "value": 2, "state": {"x": 1, "y": 2}, "frequency": 0.5, "lyapunov_coefficient": -3,
	"criticality": "supercritical", "bracket": [1.5, 2.5], "converged": true
}`

func TestBifurcations(t *testing.T) {
	report := func(o Output) error { return o.Bifurcations(open(t, flowSource), hopfDiagram(), nil) }
	checkJSON(t, report, `{
		"parameter": "a", "range": [0, 4],
		"branches": [{"points": [
			{"value": 0, "state": {"x": 1, "y": 2}, "stability": "stable"},
			{"value": 2, "state": {"x": 1, "y": 2}, "stability": "undecided"},
			{"value": 4, "state": {"x": 1, "y": 2}, "stability": "unstable"}
		], "ends": ["range", "stalled"]}],
		"points": [`+hopfJSON+`], "bifurcations_searched": true, "notes": []
	}`)
	checkText(t, report, "pond, a from 0 to 4", "supercritical Hopf 2 1 2 frequency 0.5, l1 -3",
		"coexistence 0 to 2 stable", "2 to 4 unstable")
}

func TestStretchesEndWhereABranchTurnsBack(t *testing.T) {
	const unstable = dynamics.Unstable
	rows := stretches("h", []float64{1e-12, 1, 2, 0.5}, []dynamics.Stability{unstable, unstable, unstable, unstable})
	got, _ := json.Marshal(rows)
	if want := `[["h","0 to 2","unstable"],["","2 to 0.5","unstable"]]`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCycles(t *testing.T) {
	s := open(t, flowSource)
	cycle := dynamics.Cycle{
		Period:      6,
		Stability:   dynamics.Stable,
		Multipliers: []complex128{0.5},
		Min:         []float64{0, 1},
		Max:         []float64{2, 3},
	}
	here := &dynamics.Cycles{Cycles: []dynamics.Cycle{cycle}, Caveats: []string{"rough"}}
	d := hopfDiagram()
	d.Points = append(d.Points, dynamics.Bifurcation{Kind: dynamics.Fold, Value: 3, State: []float64{1, 2}})
	followed := &dynamics.CycleDiagram{
		Branches: []dynamics.CycleBranch{{
			Values: []float64{3},
			Cycles: []dynamics.Cycle{cycle},
			Ends:   [2]dynamics.End{dynamics.EndHopf, dynamics.EndRange},
		}},
		Caveats: []string{"rough", "short"},
	}
	const fields = `"period": 6, "stability": "stable",
		"multipliers": [{"re": 0.5, "im": 0}, {"re": 1, "im": 0, "trivial": true}],
		"min": {"x": 0, "y": 1}, "max": {"x": 2, "y": 3}`
	report := func(o Output) error { return o.Cycles(s, here, d, followed, nil) }
	checkJSON(t, report, `{
		"cycles": [{`+fields+`}], "points": [`+hopfJSON+`],
		"branches": [{"cycles": [{"value": 3, `+fields+`}], "ends": ["hopf", "range"]}],
		"bifurcations_searched": true, "notes": ["rough", "short"]
	}`)
	checkText(t, report, "Cycles run from a Hopf point to the edge of the range:", "stable 6 0 to 2 1 to 3 0.5")

	none := func(o Output) error { return o.Cycles(s, &dynamics.Cycles{}, nil, nil, nil) }
	checkJSON(t, none, `{"cycles": [], "points": [], "branches": [], "bifurcations_searched": false, "notes": []}`)
	checkText(t, none, "No cycle was found at the current values.")
}

func TestOrbits(t *testing.T) {
	column := func(value float64, o dynamics.Outcome, points ...float64) dynamics.OrbitColumn {
		return dynamics.OrbitColumn{Value: value, Outcome: o, Points: points}
	}
	columns := []dynamics.OrbitColumn{
		column(1, dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, LyapunovExponent: -0.25}, 7),
		column(2, dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, LyapunovExponent: math.Inf(-1)}, 7),
		column(3, dynamics.Outcome{Kind: dynamics.OutcomeCycle, Period: 2, LyapunovExponent: -1}, 6, 8),
		column(4, dynamics.Outcome{Kind: dynamics.OutcomeUnbounded, LyapunovExponent: math.NaN()}),
	}
	report := func(o Output) error { return o.Orbits(open(t, mapSource), columns, &dynamics.Diagram{Sweep: sweep(0)}) }
	checkJSON(t, report, `{"parameter": "a", "range": [0, 4], "state": "x", "columns": [
		{"value": 1, "kind": "equilibrium", "period": 1, "lyapunov_exponent": -0.25, "points": [7]},
		{"value": 2, "kind": "equilibrium", "period": 1, "lyapunov_exponent": null, "points": [7]},
		{"value": 3, "kind": "cycle", "period": 2, "lyapunov_exponent": -1, "points": [6, 8]},
		{"value": 4, "kind": "unbounded", "period": null, "lyapunov_exponent": null, "points": []}
	], "points": [], "bifurcations_searched": true, "notes": []}`)
	checkText(t, report, "No bifurcation in this range.", "1 to 2 equilibrium -0.25", "3 period 2 -1", "4 unbounded")
}

func TestRegimes(t *testing.T) {
	s := open(t, flowSource)
	survey := &dynamics.Survey{X: []float64{0, 4}, Y: []float64{1, 3}, Spacing: 1, Cells: [][]dynamics.Outcome{
		{{Kind: dynamics.OutcomeEquilibrium}, {Kind: dynamics.OutcomeCycle}},
		{{Kind: dynamics.OutcomeCollapse}, {Kind: dynamics.OutcomeUndecided}},
	}}
	curves := []dynamics.Curve{{
		Kind:   dynamics.Hopf,
		Points: [][2]float64{{0, 1}, {2, 3}},
		Ends:   [2]dynamics.End{dynamics.EndRange, dynamics.EndFrequency},
	}}
	found := dynamics.CurveDiagram{Curves: curves}
	report := func(o Output) error { return o.Regimes(s, sweep(0), sweep(1), survey, found) }
	checkJSON(t, report, `{
		"grid": {
			"x": {"parameter": "a", "values": [0, 4]}, "y": {"parameter": "b", "values": [1, 3]},
			"cells": [["coexistence", "oscillation"], ["collapse", "undecided"]]
		},
		"curves": [{"kind": "hopf", "points": [[0, 1], [2, 3]], "ends": ["range", "frequency"]}],
		"points": [], "bifurcations_searched": true, "notes": []
	}`)
	checkText(t, report, "curve from (a, b) to", "Hopf (0, 1), the edge of the range (2, 3), zero frequency")
	none := func(o Output) error { return o.Regimes(s, sweep(0), sweep(1), survey, dynamics.CurveDiagram{}) }
	checkText(t, none, "No bifurcation curve was found.")
}

func TestModels(t *testing.T) {
	report := func(o Output) error { return o.Models([]scene.Scene{open(t, flowSource)}) }
	checkJSON(t, report, `{"models": [{
		"name": "pond", "title": "A pond", "source": "", "discrete": false,
		"states": ["x", "y"], "parameters": ["a", "b"], "presets": [{"name": "dry", "note": ""}]
	}]}`)
	checkText(t, report, "pond: A pond", "dry")
}

func TestClaims(t *testing.T) {
	papers := []paper.Paper{{Name: "ponds", Uncheckable: []string{"Figure 2 has no scale."}}}
	results := []paper.Result{{
		Claim:    paper.Claim{ID: "one", Where: "Table 1", Target: "pond", Measure: "trace", Printed: "0.5"},
		Computed: paper.Value{Number: 0.52},
		Verdict:  paper.Agrees,
	}, {
		Claim: paper.Claim{
			ID: "two", Where: "Table 2", Target: "pond", Measure: "kind", Printed: "node", Note: "Odd.",
		},
		Computed: paper.Value{Word: "focus"},
		Verdict:  paper.Differs,
	}}
	report := func(o Output) error { return o.Claims(papers, results) }
	checkJSON(t, report, `{"claims": [{
		"id": "one", "where": "Table 1", "target": "pond", "what": "trace",
		"printed": "0.5", "computed": 0.52, "verdict": "agrees"
	}, {
		"id": "two", "where": "Table 2", "target": "pond", "what": "kind",
		"printed": "node", "computed": "focus", "verdict": "differs", "note": "Odd."
	}], "uncheckable": ["ponds: Figure 2 has no scale."]}`)
	checkText(t, report, "2 claims: 1 agree, 0 close, 1 differ.",
		"two differs", "Table 2, kind: printed node, computed focus. Odd.", "one 0.5 0.52 agrees",
		"Cannot be checked:", "ponds: Figure 2 has no scale.")
}
