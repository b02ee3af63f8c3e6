package describe

import "github.com/nullcline/nullcline/dynamics"

// Regime is the class of an outcome on a map of parameters or starts.
type Regime int

// The regimes.
const (
	Coexistence Regime = iota
	Oscillation
	DiesOut
	Extinction
	Collapse
	Chaos
	Unbounded
	Undecided
	GrowingOscillation
	Heteroclinic
)

// RegimeOf classes an outcome.
func RegimeOf(o dynamics.Outcome) Regime {
	switch {
	case o.Kind == dynamics.OutcomeCollapse:
		return Collapse
	case o.Kind == dynamics.OutcomeUnbounded:
		return Unbounded
	case o.Kind == dynamics.OutcomeGrowingOscillation:
		return GrowingOscillation
	case o.Kind == dynamics.OutcomeHeteroclinic:
		return Heteroclinic
	case o.Kind == dynamics.OutcomeChaotic:
		return Chaos
	case len(o.Extinct) > 0 && len(o.Extinct) == len(o.State):
		return Extinction
	case len(o.Extinct) > 0:
		return DiesOut
	case o.Kind == dynamics.OutcomeEquilibrium:
		return Coexistence
	case o.Kind == dynamics.OutcomeUndecided:
		return Undecided
	}
	return Oscillation
}

// label returns the regime's name and its letter.
func (r Regime) label() (string, rune) {
	switch r {
	case Coexistence:
		return "coexistence", 'c'
	case Oscillation:
		return "oscillation", 'o'
	case DiesOut:
		return "dies-out", 'd'
	case Extinction:
		return "extinction", 'e'
	case Collapse:
		return "collapse", 'x'
	case Chaos:
		return "chaos", 'k'
	case Unbounded:
		return "unbounded", 'u'
	case GrowingOscillation:
		return "growing-oscillation", 'w'
	case Heteroclinic:
		return "heteroclinic", 'h'
	}
	return "undecided", '?'
}

// String is the regime's name in JSON.
func (r Regime) String() string {
	name, _ := r.label()
	return name
}

// Letter marks the regime on a map.
func (r Regime) Letter() rune {
	_, letter := r.label()
	return letter
}
