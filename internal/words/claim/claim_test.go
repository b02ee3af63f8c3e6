package claim

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func pond() Model {
	return Model{
		States:     []string{"x", "i"},
		Parameters: []string{"h", "a", "beta1", "lambda", "E"},
		Presets:    []string{"focus", "set-1"},
	}
}

// brief writes all that a line says.
func brief(l Line) string {
	var parts []string
	add := func(given bool, part ...any) {
		if given {
			parts = append(parts, fmt.Sprint(part...))
		}
	}
	add(l.Label != "", "[", l.Label, "]")
	add(l.Preset != "", "preset:", l.Preset)
	add(len(l.Parameters) > 0, l.Parameters)
	add(len(l.Start) > 0, "from:", l.Start)
	add(len(l.Which.Absent) > 0, "without:", l.Which.Absent)
	add(l.Which.Interior, "interior")
	add(l.Which.Ordinal > 0, "#", l.Which.Ordinal)
	if b := l.Bifurcation; b != nil {
		add(true, b.Kind, b.Parameters)
		add(b.OfCycles, "of-cycles")
		add(b.Period > 0, "period:", b.Period)
	}
	for _, s := range l.Statements {
		add(true, s.Measure, ":", strings.TrimPrefix(s.Name+"="+s.Printed, "="))
	}
	add(l.Note != "", "|", l.Note)
	return strings.Join(parts, " ")
}

func TestForms(t *testing.T) {
	const point = "state:x=0.50 state:i=-2"
	const pair = "pair-re:-0.04 pair-im:0.33"
	for text, want := range map[string]string{
		"equilibrium (0.50, −2)":                     point,
		"equilibrium: 0.50  –2":                      point,
		"E*=( 0.50 ; - 2 ).":                         point,
		"E_1(0.50,-2)":                               point,
		"(x*, i*) = (0.50, -2)":                      point,
		"X^* ≈ +0.50 and I = -2":                     point,
		"ﬁxed point [0.50, -2]":                      point,
		"x=1.2e-3":                                   "state:x=1.2e-3",
		"x=1.2E−03":                                  "state:x=1.2e-03",
		"(1.2×10^-3, 1.20 x 10^(4))":                 "state:x=1.2e-3 state:i=1.20e4",
		`($1.2\times10^{-3}$ & 5·10⁻¹²)`:             "state:x=1.2e-3 state:i=5e-12",
		"(1.2 × 10−3, 10^-2)":                        "state:x=1.2e-3 state:i=1e-2",
		"x=1/3":                                      "state:x=1/3",
		"eigenvalues −0.04 ± 0.33i":                  pair,
		"eigenvalues (-0.04+/-0.33j)":                pair,
		"eigenvalues -0.04+0.33i, -0.04 - 0.33 i":    pair,
		`λ_{1,2} = -0.04 \pm i0.33`:                  pair,
		"complex pair -0.04 ± 0.33*𝑖":                pair,
		"eigenvalues -1.0 -0.04±0.33i":               "eigenvalue:-1.0 " + pair,
		"eigenvalues: λ1=-1.0, λ2=-2.0, stable":      "eigenvalue:-1.0 eigenvalue:-2.0 stability:stable",
		"eigenvalues ±0.150i":                        "pair-re:0.000 pair-im:0.150",
		"eigenvalues ±0.5":                           "eigenvalue:-0.5 eigenvalue:0.5",
		"eigenvalue -0.5 i=0.2":                      "eigenvalue:-0.5 state:i=0.2",
		"eigenvalues -1.0 ± i":                       "pair-re:-1.0 pair-im:1",
		"lambda=2, β₁=0.5, E=1: saddle":              "map[E:1 beta1:0.5 lambda:2] kind:saddle",
		"Table 2: at focus, a stable focus":          "[Table 2] preset:focus stability:stable kind:focus",
		"Table 2, h=0.1: node":                       "[Table 2] map[h:0.1] kind:node",
		"Table 2 (h=0.1): node":                      "[Table 2] map[h:0.1] kind:node",
		"Fig. 3(a) set-1 node | why not":             "[Fig. 3(a)] preset:set-1 kind:node |why not",
		`"Case h=1: low" node`:                       "[Case h=1: low] kind:node",
		"focus: node | Table 2":                      "[Table 2] preset:focus kind:node",
		"near (1, 0) saddle # a comment":             "kind:saddle",
		"the i-free equilibrium is unstable":         "without:[i] stability:unstable",
		"E* is locally asymptotically stable":        "interior stability:stable",
		"second equilibrium, trace -0.5, det=2":      "#2 trace:-0.5 determinant:2",
		"Hopf: h=0.12 (subcritical)":                 "hopf[h] point:h=0.12 criticality:subcritical",
		"a=2, Hopf bifurcation at h*=0.12 for E=1":   "map[E:1 a:2] hopf[h] point:h=0.12",
		"at a=2, h=0.12, Hopf":                       "map[a:2] hopf[h] point:h=0.12",
		"Hopf in a at 0.12":                          "hopf[a] point:a=0.12",
		"supercritical Hopf near h=3":                "hopf[h] criticality:supercritical",
		"saddle–node at h=0.15, x=0.5":               "fold[h] point:h=0.15 point-state:x=0.5",
		"saddle-node of limit cycles h=0.1 period 7": "cycle-fold[h] of-cycles point:h=0.1 period:7",
		"saddle-node on a cycle at h=0.1":            "snic[h] point:h=0.1",
		"period-doubling at h=0.1":                   "flip[h] of-cycles point:h=0.1",
		"BT point (h, a) = (0.1, 0.2)":               "bogdanov-takens[h a] point:h=0.1 point:a=0.2",
		"from (1, 2), period T=12.5, stable":         "from:map[i:2 x:1] period:12.5 cycle-stability:stable",
		"x(0)=3 unstable, stable limit cycle":        "from:map[x:3] stability:unstable cycle-stability:stable",
	} {
		line, err := pond().Read("claim " + text)
		if got := brief(line); err != nil || got != want {
			t.Errorf("%s\n got %s, error %v\nwant %s", text, got, err, want)
		}
	}
}

func TestAMapsPeriodSaysWhichOrbitBifurcates(t *testing.T) {
	m := pond()
	m.Discrete = true
	for text, want := range map[string]string{
		"flip of the period-2 orbit at h=3.4": "flip[h] of-cycles period:2 point:h=3.4",
		"Hopf at h=2.0":                       "neimark-sacker[h] point:h=2.0",
		"stable 4-cycle":                      "cycle-stability:stable period:4",
	} {
		if line, err := m.Read("claim " + text); err != nil || brief(line) != want {
			t.Errorf("%s: got %s, error %v; want %s", text, brief(line), err, want)
		}
	}
}

func TestFaultsGiveTheCauseAndTheForm(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "states nothing to check; write, for example: Table 1: at h=0.5,",
		"Table 2: h=0.1":              "states nothing",
		"hh=0.1: stable":              `unknown parameter or state "hh"; use the model's own names, as in h=0.5`,
		"Table 2, hh=0.1: stable":     `unknown parameter or state "hh"`,
		"Table 2: stabel":             `unknown word "stabel"; did you mean "stable"?`,
		"preset fokus, node":          `unknown preset "fokus"; did you mean "focus"?`,
		"equilibrium (0,5, 0,2)":      "one figure for each of (x, i), and found 4; decimals take a point",
		"equilibrium (0.5, 0.2.1)":    `"0.2.1)" is not a real number`,
		"Hopf at h=0,12":              `"12" belongs to nothing`,
		"Hopf at h=0.12 ± 0.01":       `"±" belongs to nothing`,
		"Hopf at h=1e999":             "expected a number for h",
		"x=1/0":                       "expected a number for x",
		"Hopf":                        "lacks a parameter; write: hopf at h=0.125",
		"Hopf in h":                   "lacks its value",
		"cusp at h=1":                 "write: cusp at h=0.125, a=0.25",
		"Hopf at h=1, h=2":            "h is given twice",
		"Hopf at h=1, fold at h=2":    "two bifurcations",
		"(1, 2) and (3, 4)":           "x is given twice",
		"Hopf at h=1, stable":         "write supercritical or subcritical",
		"subcritical":                 "needs its bifurcation",
		"eigenvalues":                 "expected an eigenvalue, not the end of the line",
		"eigenvalues -1, 2k":          `expected an eigenvalue, not "2k"`,
		"period long":                 "write period 2.5",
		"period 0":                    "above zero",
		"| 0.1 | 0.2 |":               "at most one |",
		strings.Repeat("node ", 1000): "at most 2000 bytes",
	} {
		if _, err := pond().Read("claim " + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestTheLastDigit(t *testing.T) {
	for printed, want := range map[string]float64{
		"0.50": 0.01, "-1.20e-3": 1e-5, "5e2": 100, "431": 1, ".5": 0.1, "1": 0, "-3": 0, "1/3": 0,
	} {
		if got, ok := Parse(printed); !ok || math.Abs(got.LastDigit-want) > 1e-12*want {
			t.Errorf("%s: got %+v, want %g", printed, got, want)
		}
	}
}

// FuzzRead also holds that an example, which errors give as the right form, is one.
func FuzzRead(f *testing.F) {
	if _, err := pond().Read("claim " + pond().Example()); err != nil {
		f.Fatal(err)
	}
	f.Add("Table 2: at focus, E*(1, 2), λ=-1±2i, stable")
	f.Add("cusp (h, a) = (1e-3, 2×10^3) | note")
	f.Fuzz(func(t *testing.T, text string) {
		if line, err := pond().Read("claim " + text); err == nil && len(line.Statements) == 0 {
			t.Errorf("%q states nothing, and has no fault", text)
		}
	})
}
