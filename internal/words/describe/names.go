package describe

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// This file reads what a model's states are from their meanings, to choose words that suit them.

// The words by which a meaning names a stage of life, or a class of hosts in an epidemic.
const (
	stageWords = "young juvenile juveniles adult adults subadult subadults yearling yearlings newborn newborns " +
		"immature mature egg eggs larva larvae pupa pupae seed seeds seedling seedlings sapling saplings"
	infectedWords = "infected infectious infective infectives exposed"
	healthyWords  = "susceptible susceptibles recovered removed immune vaccinated"
	// otherPlurals do not end in s.
	otherPlurals = "young larvae pupae algae mice geese people bacteria " + infectedWords + " " + healthyWords
)

// The places of one species in several stages or patches, and of an epidemic.
const (
	persistence = "persistence"
	endemic     = "endemic"
	noInfection = "no infection"
)

func isAmong(word, words string) bool {
	return slices.Contains(strings.Fields(words), strings.ToLower(word))
}

// meansOnly reports whether the meaning of every state but a clock is one of some words.
func meansOnly(m *dynamics.Model, words string) bool {
	return !slices.ContainsFunc(m.States, func(v dynamics.Variable) bool {
		return !v.Clock && !isAmong(v.Meaning, words)
	})
}

// isOneSpecies reports whether the states are of a single population: alone, in stages, or in like patches.
func isOneSpecies(m *dynamics.Model) bool {
	states := slices.DeleteFunc(slices.Clone(m.States), func(v dynamics.Variable) bool { return v.Clock })
	unlike := func(v dynamics.Variable) bool {
		return v.Meaning == "" || v.Meaning != states[0].Meaning || isAmong(v.Meaning, "species competitor")
	}
	return len(states) == 1 || !slices.ContainsFunc(states, unlike) || meansOnly(m, stageWords)
}

func isInfected(v dynamics.Variable) bool { return isAmong(v.Meaning, infectedWords) }

func isEpidemic(m *dynamics.Model) bool {
	return meansOnly(m, infectedWords+" "+healthyWords) && slices.ContainsFunc(m.States, isInfected)
}

// hasInfection reports whether any infected class is present in x.
func hasInfection(m *dynamics.Model, x []float64) bool {
	for i, v := range m.States {
		if isInfected(v) && x[i] != 0 {
			return true
		}
	}
	return false
}

// AllPresent names a steady state in which no population is absent.
func AllPresent(m *dynamics.Model) string {
	switch {
	case isEpidemic(m):
		return endemic
	case isOneSpecies(m):
		return persistence
	}
	return "coexistence"
}

// isPlural reports whether a state's name in a sentence takes a plural verb.
func isPlural(v dynamics.Variable) bool {
	words := strings.Fields(strings.ToLower(State(v)))
	if State(v) == v.Name || len(words) == 0 {
		return false
	}
	last := words[len(words)-1]
	for _, singular := range []string{"ss", "us", "is", "species"} {
		if strings.HasSuffix(last, singular) {
			return false
		}
	}
	return len(last) > 1 && strings.HasSuffix(last, "s") || isAmong(last, otherPlurals)
}

// agreeing returns the form of a verb that goes with a state.
func agreeing(v dynamics.Variable, singular, plural string) string {
	if isPlural(v) {
		return plural
	}
	return singular
}

// Loss says that a state dies out, with no article.
func Loss(v dynamics.Variable) string {
	if strings.EqualFold(v.Meaning, "infected") {
		return "infection dies out"
	}
	return State(v) + agreeing(v, " dies out", " die out")
}
