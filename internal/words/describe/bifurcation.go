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
	case p.Period > 0 && p.Kind != dynamics.CycleFold:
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
	case dynamics.Undetermined:
		return "branch point of undetermined kind"
	}
	return string(kind)
}

// Letter marks a kind of bifurcation. A flip is a period Doubling, since F is the fold's.
func Letter(kind dynamics.PointKind) string {
	if kind == dynamics.Flip {
		return "D"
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
		return "a loss of stability, beyond which they are not followed"
	case dynamics.EndBudget:
		return "the end of the work budget"
	}
	return ""
}
