package presets_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/presets"
)

// tourFacts lists, for each step, what its text says is to be seen. "!" marks what must not be.
func tourFacts() map[string][]string {
	return map[string][]string{
		"refuge-constant": {
			"coexistence stable focus; Spirals in",
			"coexistence stable node; Settles at coexistence",
			"coexistence center; subcritical Hopf 0.1277",
			"1 equilibria; fold 0.15",
			"0 equilibria; Collapse: prey",
			"Hopf; transcritical; fold",
			"no predator saddle; basin coexistence; basin collapse",
			"regime coexistence; regime collapse; regime predator dies out",
		},
		"seasonal-predator": {
			"Spirals in",
			"Repeats every year; coexistence stable",
			"Repeats every 2 years; coexistence saddle; supercritical flip 0.364",
			"Quasi-periodic; coexistence unstable",
			"Chaotic",
			"flip of a cycle 0.6866; flip of a cycle 0.8088; flip of a cycle 0.8366",
			"regime period 1; regime period 2; curve flip",
		},
		"pulsed-harvest": {
			"Repeats every year",
			"stock dies out; transcritical of a cycle 0.4512",
			"2 equilibria; a stable cycle 1; a unstable cycle 1",
			"Collapse: stock",
			"fold of a cycle 14.89",
		},
		"lagged-logistic": {
			"stable node",
			"stable focus",
			"supercritical Hopf 1.571",
			"unstable focus; Cycles with period 7.53",
			"Cycles with",
		},
		"refuge-threshold": {
			"coexistence stable focus",
			"coexistence stable node",
			"coexistence unstable focus; Cycles with",
			"border 0.463; !Hopf",
		},
		"dispersal": {
			"coexistence stable focus; Spirals in",
			"predator dies out; no predator stable node",
			"transcritical 0.3811",
			"transcritical 1.153; transcritical 1.5",
		},
		"dispersal-harvest": {
			"coexistence stable focus; unstable cycle 53.08; Spirals in",
			"Collapse: open prey",
			"three axes; Spirals in",
			"subcritical Hopf 0.115; !three axes",
		},
		"discrete-harvest": {
			"predator dies out; no predator sink",
			"period 2.; flip 3.01",
			"period 4.; no predator source",
			"Chaotic",
			"period 3.; fold of period 3 3.838",
			"Quasi-periodic; Neimark-Sacker 2.722",
		},
		"crime-effort": {
			"coexistence stable focus; no predator saddle; Spirals in",
			"coexistence saddle-focus; stable cycle 21.18",
			"Hopf 0.9081; fold of cycles 1.0005; coexistence stable focus; a stable cycle",
			"transcritical 0.3154; predator dies out",
		},
		"crime-yield": {
			"2 equilibria; coexistence stable focus; coexistence saddle",
			"fold 0.5094",
			"0 equilibria; Collapse: predator",
		},
		"small-population": { // small_population_test.go has the shares of runs that are lost
			"coexistence stable focus",
			"coexistence stable focus",
			"coexistence stable focus",
			"coexistence stable focus",
			"coexistence stable; transcritical 1.6",
		},
		"switching-harvest": {
			"coexistence stable focus",
			"subcritical Hopf 0.2001",
			"curve Hopf; Hopf 0.2001; !pin",
			"Hopf 0.2001; pin alpha2 = 0.03: hopf 0.2449; pin alpha2 = 0.035: hopf 0.2937; " +
				"pin alpha2 = 0.04: hopf 0.3433",
			"Hopf 0.2001; pin beta2 = 0.01: hopf 0.1005; pin beta2 = 0.015: hopf 0.1503; " +
				"pin beta2 = 0.03: hopf 0.2995; !alpha2",
		},
		"group-defense": {
			"coexistence stable focus; !Hopf; !transcritical",
			"coexistence saddle-focus; Cycles with",
			"supercritical Hopf 0.4787",
		},
		"group-defense-1999": {
			"coexistence stable focus",
			"Hopf 0.1289",
		},
		"lotka-volterra": {
			"coexistence center; closed orbit of period 9.2",
			"closed orbit of period 10.; pin x = 4",
			"closed orbit; !dies out; !pin; !logarithmic",
			"closed orbit; logarithmic predator down to 1e-07",
		},
		"rosenzweig-macarthur": {
			"predator dies out",
			"coexistence stable focus; transcritical 1",
			"coexistence unstable focus; Cycles with",
			"portrait; a stable cycle; !unstable cycle",
			"supercritical Hopf 3; !portrait",
		},
		"hastings-powell": {
			"coexistence stable focus; Spirals in",
			"Cycles with",
			"Chaotic",
			"Chaotic; three axes",
			"flip of a cycle; Chaotic; !three axes",
		},
	}
}

// observe describes, in the product's own words, the results that a scene shows.
func observe(t *testing.T, s scene.Scene) string {
	t.Helper()
	seen := slices.Concat(observeRun(t, s), observeDiagram(t, s))
	if s.View == scene.Regimes {
		seen = append(seen, observeRegimes(t, s)...)
	}
	return strings.Join(seen, "\n")
}

func observeRun(t *testing.T, s scene.Scene) []string {
	t.Helper()
	m := s.Model
	run := must(compose.NewRun(t.Context(), study.New(0), s, nil))(t)
	outcome := must(m.Outcome(t.Context(), s.Values, run.Trajectory))(t)
	points := run.Equilibria.Points
	seen := []string{describe.Outcome(m, s.Values, outcome, points), fmt.Sprint(len(points), " equilibria")}
	for _, e := range points {
		seen = append(seen, describe.Place(m, e.State)+" "+describe.Kind(e))
	}
	if s.Basins {
		basins := must(study.New(0).Basins(t.Context(), s, run.Window(), study.Grid{Columns: 12, Rows: 12}, nil))(t)
		for _, class := range run.Phase(compose.Overlay{Basins: basins}).Regions.Classes {
			seen = append(seen, "basin "+class.Name)
		}
	}
	return seen
}

func observeDiagram(t *testing.T, s scene.Scene) []string {
	t.Helper()
	m := s.Model
	var seen []string
	d := must(m.Bifurcations(t.Context(), s.Values, s.Sweep(s.Vary)))(t)
	if !m.Discrete {
		cycles := must(m.FollowCycles(t.Context(), s.Values, d))(t)
		d.Points = append(d.Points, cycles.Points...)
		for _, c := range cycles.At(s.Values.Parameters[s.Vary]) {
			seen = append(seen, fmt.Sprint("a ", c.Stability, " cycle ", number.Short(c.Period, 4)))
		}
	}
	for _, p := range d.Points {
		for _, digits := range []int{4, 5} {
			seen = append(seen, describe.PointName(p, m.Discrete)+" "+number.Short(p.Value, digits))
		}
	}
	return seen
}

func observeLook(t *testing.T, s scene.Scene) []string {
	t.Helper()
	var seen []string
	if s.Z >= 0 {
		seen = append(seen, "three axes")
	}
	if s.Portrait {
		seen = append(seen, "portrait")
	}
	if s.Log {
		run := must(compose.NewRun(t.Context(), study.New(0), s, nil))(t)
		for i, state := range s.Model.States {
			decade := math.Pow10(int(math.Floor(math.Log10(slices.Min(run.Trajectory.Series[i])))))
			seen = append(seen, fmt.Sprint("logarithmic ", state.Meaning, " down to ", decade))
		}
	}
	return seen
}

func observePins(t *testing.T, s scene.Scene) []string {
	t.Helper()
	var seen []string
	for pin, values := range s.Pins {
		name := "pin " + s.PinName(pin)
		seen = append(seen, name)
		for _, p := range must(s.Model.Bifurcations(t.Context(), values, s.Sweep(s.Vary)))(t).Points {
			seen = append(seen, fmt.Sprint(name, ": ", p.Kind, " ", number.Short(p.Value, 4)))
		}
	}
	return seen
}

func observeRegimes(t *testing.T, s scene.Scene) []string {
	t.Helper()
	x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
	survey := must(s.Model.Regimes(t.Context(), s.Values, x, y, dynamics.SurveyOptions{Columns: 10, Rows: 10}))(t)
	curves := must(s.Model.Curves(t.Context(), s.Values, x, y))(t)
	regimes := compose.Regimes(s, x, y, survey, curves)
	var seen []string
	for _, entry := range regimes.Legend() {
		seen = append(seen, "regime "+entry.Name, "curve "+entry.Name)
	}
	return seen
}

func sameButLookAndPins(a, b scene.Scene) bool {
	a.Look = b.Look
	a.Pins = b.Pins
	return a.Equal(b)
}

func TestEachTourStepShowsWhatItSays(t *testing.T) {
	figure := regexp.MustCompile(`\d+\.\d{2,}`)
	for _, name := range presets.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := must(presets.Load(name))(t)
			facts := tourFacts()[name]
			if len(m.Tour) != len(facts) || len(facts) == 0 {
				t.Fatalf("%d steps, %d facts", len(m.Tour), len(facts))
			}
			var before scene.Scene
			var results string
			for i, step := range m.Tour {
				s := scene.New(m, name, "").AtStep(step)
				if !sameButLookAndPins(s, before) {
					results = observe(t, s)
				}
				before = s
				seen := strings.Join(slices.Concat([]string{results}, observeLook(t, s), observePins(t, s)), "\n")
				for fact := range strings.SplitSeq(facts[i], "; ") {
					if fact, absent := strings.CutPrefix(fact, "!"); strings.Contains(seen, fact) == absent {
						t.Errorf("step %d: %q is wrong of:\n%s", i+1, fact, seen)
					}
				}
				for _, quoted := range figure.FindAllString(step.Note, -1) {
					isParameter := slices.Contains(step.Values.Parameters, must(number.Parse(quoted))(t))
					if !isParameter && !strings.Contains(seen, quoted) {
						t.Errorf("step %d quotes %s, which is not among:\n%s", i+1, quoted, seen)
					}
				}
			}
		})
	}
}
