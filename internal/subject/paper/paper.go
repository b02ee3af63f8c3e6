// Package paper checks what the papers print against what is computed now.
// Only the printed side is stored.
package paper

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

//go:embed printed.json
var printed []byte

// Paper is a publication and what it prints.
type Paper struct {
	Name, Title string
	Claims      []Claim
	// Uncheckable lists what it prints that cannot be checked, and why.
	Uncheckable []string
}

// Claim is a printed figure or statement, and how to compute it.
type Claim struct {
	ID, Where, Target string
	Set               map[string]float64
	Measure           measure
	State, Parameter  string
	// Equilibrium counts from 1 among those with most populations present, smallest first;
	// Index likewise among the eigenvalues.
	Equilibrium, Index int
	// Point and Period say what kind of bifurcation is meant, and Near which one, if Printed does not.
	Point        dynamics.PointKind
	Period, Near float64
	Printed      string
	Note         string
}

// All returns the papers.
func All() ([]Paper, error) {
	var papers []Paper
	err := json.Unmarshal(printed, &papers)
	return papers, err
}

// What names the quantity that the claim is about.
func (c Claim) What() string {
	point := describe.PointName(dynamics.Bifurcation{Kind: c.Point, Period: c.Period, Converged: true}, true) + " in " + c.Parameter
	switch c.Measure {
	case measureState:
		return "equilibrium " + c.State
	case measureEigenvalue:
		return fmt.Sprint("eigenvalue ", c.Index)
	case measurePairRe:
		return "complex pair, Re"
	case measurePairIm:
		return "complex pair, Im"
	case measurePoint:
		return point
	case measurePointState:
		return c.State + " at the " + point
	case measureCriticality:
		return strings.Replace(point, " in ", " type in ", 1)
	case measureThroughout:
		return "stability, all " + c.Parameter
	}
	return strings.ReplaceAll(string(c.Measure), "-", " ")
}

// Verdict compares a printed value with the computed one.
type Verdict string

// The verdicts. Agrees is off by under 0.999 of a unit in the last printed digit; Close is within 1 %.
const (
	Differs Verdict = "differs"
	Close   Verdict = "close"
	Agrees  Verdict = "agrees"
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
	return number.Short(v.Number, 7)
}

// MarshalJSON writes a number or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Word != "" {
		return json.Marshal(v.Word)
	}
	return json.Marshal(v.Number)
}

func judge(printed string, computed Value) Verdict {
	value, err := strconv.ParseFloat(printed, 64)
	if err != nil || computed.Word != "" {
		if printed == computed.Word {
			return Agrees
		}
		return Differs
	}
	_, decimals, _ := strings.Cut(printed, ".")
	switch off := math.Abs(value - computed.Number); {
	case off < 0.999*math.Pow10(-len(decimals)):
		return Agrees
	case off <= 0.01*math.Abs(computed.Number):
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
	return fmt.Sprintf("%d claims: %d agree, %d close, %d differ.", len(results), count[Agrees], count[Close], count[Differs])
}

// WorstFirst returns the results with the differences first, then the close ones.
func WorstFirst(results []Result) []Result {
	order := []Verdict{Differs, Close, Agrees}
	results = slices.Clone(results)
	slices.SortStableFunc(results, func(a, b Result) int { return slices.Index(order, a.Verdict) - slices.Index(order, b.Verdict) })
	return results
}

// About reports whether the claim concerns MODEL or MODEL/PRESET.
func (c Claim) About(target string) bool {
	return strings.EqualFold(c.Target, target) || strings.HasPrefix(strings.ToLower(c.Target), strings.ToLower(target)+"/")
}

// Covers reports whether any of the paper's claims concerns MODEL or MODEL/PRESET.
func (p Paper) Covers(target string) bool {
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.About(target) })
}
