// Package paper checks what the papers print against what is computed now.
// Only the printed side is stored: here for the built-in papers, and in its marked comments for a model file.
package paper

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/claim"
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

	// opened is set if the claims are a model file's own.
	opened scene.Scene
}

// Claim is a printed figure or statement, and how to compute it.
type Claim struct {
	ID, Where, Target string
	Set               map[string]float64
	Measure           claim.Measure
	State, Parameter  string
	// Equilibrium counts from 1 among those with most populations present, smallest first;
	// Index likewise among the eigenvalues.
	Equilibrium, Index int
	// Point and Period say what kind of bifurcation is meant, and Near which one, if Printed does not.
	Point        dynamics.PointKind
	Period, Near float64
	Printed      string
	Note         string
	// Line is that of a claim in a model file, or 0.
	Line int

	// line holds all that such a claim's line says, unless it is malformed. Note then says how.
	line      *claim.Line
	malformed bool
}

// asLine returns the claim's line, or for a built-in claim one that means the same.
func (c Claim) asLine() *claim.Line {
	if c.line != nil {
		return c.line
	}
	line := &claim.Line{}
	if c.Point == "" {
		line.Which.Ordinal = max(c.Equilibrium, 1) // a claim that names none means the first
		return line
	}
	near := c.Near
	if printed, isNumber := claim.Parse(c.Printed); isNumber && c.Measure == claim.Point {
		near = printed.Value
	}
	line.Bifurcation = &claim.Bifurcation{
		Kind:       string(c.Point),
		Period:     c.Period,
		Parameters: []string{c.Parameter},
		Near:       map[string]float64{c.Parameter: near},
	}
	return line
}

// All returns the papers.
func All() ([]Paper, error) {
	var papers []Paper
	err := json.Unmarshal(printed, &papers)
	return papers, err
}

// What names the quantity that the claim is about.
func (c Claim) What() string {
	if c.malformed {
		return fmt.Sprint("line ", c.Line)
	}
	point := describe.PointName(dynamics.Bifurcation{Kind: c.Point, Period: c.Period, Converged: true}, true)
	if c.Point == dynamics.Undetermined {
		point = "branch point"
	}
	switch c.Measure {
	case claim.State:
		return "equilibrium " + c.State
	case claim.Eigenvalue:
		return fmt.Sprint("eigenvalue ", c.Index)
	case claim.PairRe:
		return "complex pair, Re"
	case claim.PairIm:
		return "complex pair, Im"
	case claim.Point:
		return point + " in " + c.Parameter
	case claim.PointState:
		return c.State + " at the " + point + " in " + c.Parameter
	case claim.Criticality:
		return point + " type in " + c.Parameter
	case claim.Throughout:
		return "stability, all " + c.Parameter
	}
	what := strings.ReplaceAll(string(c.Measure), "-", " ")
	if c.Point != "" {
		what += " at the " + point
	}
	return what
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
