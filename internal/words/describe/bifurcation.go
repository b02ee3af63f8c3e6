package describe

import (
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// PointName is a bifurcation's name, such as "subcritical Hopf".
func PointName(p dynamics.Bifurcation, discrete bool) string {
	name := KindName(p.Kind)
	switch {
	case p.Criticality == dynamics.UnknownCriticality:
		name += " (criticality unknown)"
	case p.Criticality != "":
		name = string(p.Criticality) + " " + name
	case p.Period > 0 && discrete:
		name += fmt.Sprintf(" of period %g", p.Period)
	case p.Period > 0 && p.Kind != dynamics.CycleFold && p.Kind != dynamics.CycleBranchPoint:
		name += " of a cycle"
	}
	if !p.Converged {
		name += " (not converged)"
	}
	return name
}

// KindName is a kind of bifurcation as written in a sentence.
func KindName(kind dynamics.PointKind) string {
	switch kind {
	case dynamics.Hopf:
		return "Hopf"
	case dynamics.NeimarkSacker:
		return "Neimark-Sacker"
	case dynamics.CycleFold:
		return "fold of cycles"
	case dynamics.CycleBranchPoint:
		return "branching of cycles"
	case dynamics.SNIC:
		return "saddle-node-on-cycle"
	case dynamics.BogdanovTakens:
		return "Bogdanov-Takens"
	case dynamics.Bautin:
		return "Bautin"
	case dynamics.ZeroHopf:
		return "zero-Hopf"
	case dynamics.HopfHopf:
		return "double Hopf"
	case dynamics.Undetermined:
		return "branch point of undetermined kind"
	}
	return string(kind)
}

// Letter marks a kind of bifurcation, by its initial if no other has taken that. A point of codimension two has
// the two letters that it has in MatCont.
func Letter(kind dynamics.PointKind) string {
	switch kind {
	case dynamics.Flip:
		return "D" // period doubling
	case dynamics.Homoclinic:
		return "L" // loop
	case dynamics.Heteroclinic:
		return "R" // ring of saddles
	case dynamics.CycleBranchPoint:
		return "X" // two branches cross
	case dynamics.BogdanovTakens:
		return "BT"
	case dynamics.Cusp:
		return "CP"
	case dynamics.Bautin:
		return "GH" // generalised Hopf
	case dynamics.ZeroHopf:
		return "ZH"
	case dynamics.HopfHopf:
		return "HH"
	}
	return strings.ToUpper(string(kind[:1]))
}

// End says how a branch ends.
func End(end dynamics.End) string {
	switch end {
	case dynamics.EndRange:
		return "the edge of the range"
	case dynamics.EndBoundary:
		return "a population reaching zero"
	case dynamics.EndUnbounded:
		return "a state growing without bound"
	case dynamics.EndClosed:
		return "its own start"
	case dynamics.EndBorder:
		return "a jump in the equations"
	case dynamics.EndHopf:
		return "a Hopf point"
	case dynamics.EndFlip:
		return "a flip"
	case dynamics.EndPeriod:
		return "a period growing without bound"
	case dynamics.EndFrequency:
		return "zero frequency"
	case dynamics.EndStalled:
		return "a failure to converge"
	case dynamics.EndPrecision:
		return "the limit of floating point"
	case dynamics.EndUnstable:
		return "where they are too unstable to follow"
	case dynamics.EndBudget:
		return "the end of the work budget"
	}
	return "a " + KindName(dynamics.PointKind(end)) + " point" // a curve of loops may end on any other
}
