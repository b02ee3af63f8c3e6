package paper

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Verdict compares a printed value with the computed one.
type Verdict string

// The verdicts. A claim is Undecided if it would differ, but what was computed is in doubt.
const (
	Malformed Verdict = "malformed"
	Differs   Verdict = "differs"
	Undecided Verdict = "undecided"
	Close     Verdict = "close"
	Agrees    Verdict = "agrees"
)

func (v Verdict) rank() int {
	return slices.Index([]Verdict{Malformed, Differs, Undecided, Close, Agrees}, v)
}

func (v Verdict) worseThan(other Verdict) bool { return v.rank() < other.rank() }

// Holds reports whether the claim is borne out, if only roughly.
func (v Verdict) Holds() bool { return !v.worseThan(Close) }

const (
	// agreesWithin is in units of the last printed digit. It admits a figure that was cut off rather than
	// rounded, and stops short of 1 so that rounding error cannot admit one that is off by a whole unit.
	agreesWithin = 0.999
	// closeWithin is relative. It tells a figure from a rough computation from one that is a mistake.
	closeWithin = 0.01
	// shownDigits is one more than the papers' bifurcation values have.
	shownDigits = 7
	// remarkDigits tell one equilibrium or cycle from another.
	remarkDigits = 4
	// exactWithin is for a figure that is meant exactly. It is relative, or absolute for 0, and is what
	// loops and points of codimension two are located to.
	exactWithin = 1e-6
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

// Shown is the computed value, with a digit more than the printed one if that has many.
func (r Result) Shown() string {
	const mostDigits = 15 // what a float64 holds
	printed, isNumber := claim.Parse(r.Printed)
	if !isNumber || r.Computed.Word != "" || printed.LastDigit == 0 || printed.Value == 0 || r.line == nil {
		return r.Computed.String()
	}
	digits := math.Log10(math.Abs(printed.Value)/printed.LastDigit) + 2
	return number.Short(r.Computed.Number, int(min(max(digits, shownDigits), mostDigits)))
}

// MarshalJSON writes a number or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Word != "" {
		return json.Marshal(v.Word)
	}
	return json.Marshal(v.Number)
}

func verdictOf(printed string, computed Value) Verdict {
	f, isNumber := claim.Parse(printed)
	steps, isCount := claim.Parse(computed.Word) // a map's period is right or wrong, never close
	switch {
	case isNumber && computed.Word == "":
		return figure(f).judge(computed.Number)
	case printed == computed.Word, isNumber && isCount && f.Value == steps.Value:
		return Agrees
	}
	return Differs
}

// figure is a printed number.
type figure claim.Figure

func (f figure) judge(computed float64) Verdict {
	tolerance := agreesWithin * f.LastDigit
	if f.LastDigit == 0 {
		tolerance = exactWithin * cmp.Or(math.Abs(f.Value), 1)
	}
	difference := math.Abs(f.Value - computed)
	switch {
	case difference < tolerance:
		return Agrees
	case difference <= closeWithin*math.Abs(computed):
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
	claims := "claims"
	if len(results) == 1 {
		claims = "claim"
	}
	summary := fmt.Sprintf("%d %s: %d agree, %d close, %d differ",
		len(results), claims, count[Agrees], count[Close], count[Differs])
	for _, verdict := range []Verdict{Undecided, Malformed} {
		if count[verdict] > 0 {
			summary += fmt.Sprintf(", %d %s", count[verdict], verdict)
		}
	}
	return summary + "."
}

// WorstFirst returns the results in the order of the verdicts, from Malformed to Agrees.
func WorstFirst(results []Result) []Result {
	results = slices.Clone(results)
	slices.SortStableFunc(results, func(a, b Result) int { return a.Verdict.rank() - b.Verdict.rank() })
	return results
}
