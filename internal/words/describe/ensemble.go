package describe

import (
	"fmt"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Ensemble says in how many runs a population is lost, and what went wrong in any. It may be empty.
func Ensemble(m *dynamics.Model, e *dynamics.Ensemble) string {
	var sentences []string
	if losses := losses(m, e); losses != "" {
		sentences = append(sentences, losses)
	}
	if e.Failed > 0 {
		sentences = append(sentences, fmt.Sprintf("%d of %d runs break off, the first at t = %s (%s).",
			e.Failed, e.Runs, number.Short(e.Failure.Time, stateDigits), e.Failure.Stop))
	}
	if e.StepTooLong > 0 {
		sentences = append(sentences, fmt.Sprintf("In %d runs dt is too long, so set a smaller one.", e.StepTooLong))
	}
	return strings.Join(sentences, " ")
}

func losses(m *dynamics.Model, e *dynamics.Ensemble) string {
	var lost []int
	anyPopulation := false
	for i, share := range e.LostByState {
		anyPopulation = anyPopulation || e.Populations[i]
		if share > 0 {
			lost = append(lost, i)
		}
	}
	subject := "A population is"
	switch {
	case !anyPopulation:
		return ""
	case len(lost) == 0:
		return fmt.Sprintf("No population is lost in %d runs.", e.Runs)
	case len(lost) == 1:
		state := m.States[lost[0]]
		subject = "The " + State(state)
		if State(state) == state.Name {
			subject = state.Name
		}
		subject += agreeing(state, " is", " are")
	}
	count := int(math.Round(e.Lost * float64(e.Runs)))
	return fmt.Sprintf("%s lost in %d of %d runs.", subject, count, e.Runs)
}
