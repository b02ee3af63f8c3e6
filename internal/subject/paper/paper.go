// Package paper checks what the papers print against what is computed now.
// Only the printed side is stored.
package paper

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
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
	point := describe.PointName(dynamics.Bifurcation{Kind: c.Point, Period: c.Period, Converged: true}, true)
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
		return point + " in " + c.Parameter
	case measurePointState:
		return c.State + " at the " + point + " in " + c.Parameter
	case measureCriticality:
		return point + " type in " + c.Parameter
	case measureThroughout:
		return "stability, all " + c.Parameter
	}
	return strings.ReplaceAll(string(c.Measure), "-", " ")
}

// About reports whether the claim concerns MODEL or MODEL/PRESET.
func (c Claim) About(target string) bool {
	isPresetOfTarget := strings.HasPrefix(strings.ToLower(c.Target), strings.ToLower(target)+"/")
	return isPresetOfTarget || strings.EqualFold(c.Target, target)
}

// Covers reports whether any of the paper's claims concerns MODEL or MODEL/PRESET.
func (p Paper) Covers(target string) bool {
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.About(target) })
}
