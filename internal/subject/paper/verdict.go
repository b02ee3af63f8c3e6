package paper

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Verdict compares a printed value with the computed one.
type Verdict string

// The verdicts.
const (
	Differs Verdict = "differs"
	Close   Verdict = "close"
	Agrees  Verdict = "agrees"
)

const (
	// agreesWithin is in units of the last printed digit. It admits a figure that was cut off rather than
	// rounded, and stops short of 1 so that rounding error cannot admit one that is off by a whole unit.
	agreesWithin = 0.999
	// closeWithin is relative. It tells a figure from a rough computation from one that is a mistake.
	closeWithin = 0.01
	// shownDigits is one more than the papers' bifurcation values have.
	shownDigits = 7
)

// Value is a computed number or, if Word is set, a word.
type Value struct {
	Number float64
	Word   string
}

func (v Value) String() string {
	if v.Word != "" {
		return v.Word
	}
	return number.Short(v.Number, shownDigits)
}

// MarshalJSON writes a number or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Word != "" {
		return json.Marshal(v.Word)
	}
	return json.Marshal(v.Number)
}

func verdictOf(printed string, computed Value) Verdict {
	value, err := strconv.ParseFloat(printed, 64)
	if err != nil || computed.Word != "" {
		if printed == computed.Word {
			return Agrees
		}
		return Differs
	}
	_, decimals, _ := strings.Cut(printed, ".")
	lastDigit := math.Pow10(-len(decimals))
	difference := math.Abs(value - computed.Number)
	switch {
	case difference < agreesWithin*lastDigit:
		return Agrees
	case difference <= closeWithin*math.Abs(computed.Number):
		return Close
	}
	return Differs
}

// Result is a checked claim.
type Result struct {
	Claim
	Paper    string
	Computed Value
	Verdict  Verdict
	// Scene is the very point that the claim is about, and Focus the equilibrium there, if any.
	Scene scene.Scene
	Focus []float64
}

// Summary counts the verdicts in a sentence.
func Summary(results []Result) string {
	count := map[Verdict]int{}
	for _, r := range results {
		count[r.Verdict]++
	}
	return fmt.Sprintf("%d claims: %d agree, %d close, %d differ.",
		len(results), count[Agrees], count[Close], count[Differs])
}

// WorstFirst returns the results with the differences first, then the close ones.
func WorstFirst(results []Result) []Result {
	order := []Verdict{Differs, Close, Agrees}
	results = slices.Clone(results)
	slices.SortStableFunc(results, func(a, b Result) int {
		return slices.Index(order, a.Verdict) - slices.Index(order, b.Verdict)
	})
	return results
}
