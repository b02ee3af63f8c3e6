package describe

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// parsed is populations, read from a file.
func parsed(t *testing.T, meanings ...string) *dynamics.Model {
	t.Helper()
	source := ""
	for i, meaning := range meanings {
		source += fmt.Sprintf("%[1]c'=-%[1]c\n#: state %[1]c population | %s\n", "xyzw"[i], meaning)
	}
	m, err := dynamics.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestWordsSuitStagesPatchesAndInfections(t *testing.T) {
	stages := populations("young", "adults")
	patches := populations("density", "density", "density", "density")
	epidemic := populations("susceptible", "infected", "immune")
	hunted := populations("susceptible", "infected", "predator")
	say := func(m *dynamics.Model, o dynamics.Outcome) string {
		return Outcome(m, dynamics.Values{Start: slices.Repeat([]float64{9}, len(m.States))}, o, nil)
	}
	rest := func(x ...float64) dynamics.Outcome {
		o := dynamics.Outcome{Kind: dynamics.OutcomeEquilibrium, State: x}
		for i := range x {
			if x[i] == 0 {
				o.Extinct = append(o.Extinct, i)
			}
		}
		return o
	}
	checkWording(t, []wording{
		{Place(stages, []float64{1, 2}), "persistence"},
		{Place(epidemic, []float64{1, 1, 1}), "endemic"},
		{Place(epidemic, []float64{1, 0, 0}), "no infection"},
		{Place(hunted, []float64{1, 1, 1}), "coexistence"},
		{say(stages, rest(1, 2)), "Settles at x = 1, y = 2."},
		{say(stages, dynamics.Outcome{Kind: dynamics.OutcomeUnbounded}), "Unbounded: young grow without limit."},
		{say(patches, rest(1, 1, 1, 1)), "Settles at a steady state, with none absent."},
		{say(patches, rest(1, 1, 0, 0)), "2 of the 4 populations die out. Settles at x = 1, y = 1, z = 0."},
		{say(epidemic, rest(1, 1, 1)), "Settles at an endemic infection."},
		{say(epidemic, rest(1, 0, 1)), "The infection dies out. Settles at x = 1, y = 0, z = 1."},
	})
}

func TestVerbsAgreeWithTheirStates(t *testing.T) {
	loss := func(meaning string) string { return Loss(dynamics.Variable{Name: "xs", Meaning: meaning}) }
	checkWording(t, []wording{
		{loss("budworms"), "budworms die out"},
		{loss("larvae"), "larvae die out"},
		{loss("grass"), "grass dies out"},
		{loss("virus"), "virus dies out"},
		{loss("first species"), "first species dies out"},
		{loss(""), "xs dies out"},
	})
}

func TestEnsembleCountsLossesAndFailures(t *testing.T) {
	m := populations("prey", "foxes")
	losing := func(lost float64, byState ...float64) *dynamics.Ensemble {
		return &dynamics.Ensemble{Runs: 50, Populations: []bool{true, true}, Lost: lost, LostByState: byState}
	}
	troubled := &dynamics.Ensemble{Runs: 50, Failed: 2, StepTooLong: 3}
	troubled.Failure = dynamics.Ending{Time: 1.5, Stop: dynamics.StopBudget}
	checkWording(t, []wording{
		{Ensemble(m, losing(0, 0, 0)), "No population is lost in 50 runs."},
		{Ensemble(m, losing(0.14, 0.14, 0)), "The prey is lost in 7 of 50 runs."},
		{Ensemble(m, losing(0.14, 0, 0.14)), "The foxes are lost in 7 of 50 runs."},
		{Ensemble(m, losing(0.2, 0.1, 0.14)), "A population is lost in 10 of 50 runs."},
		{Ensemble(m, troubled), "2 of 50 runs break off, the first at t = 1.5 (budget). " +
			"In 3 runs dt is too long, so set a smaller one."},
	})
}
