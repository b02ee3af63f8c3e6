package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Events evaluates a flow's events. It belongs to its system's goroutine.
type Events struct {
	Directions []equations.Direction
	// Conditions gives each event's, followed by their rates along the flow.
	Conditions *Form
	// Pieces are constant wherever the conditions are smooth. Frequencies are the rates of the angles in them.
	// Each is nil if there are none.
	Pieces, Frequencies *Form
	Jumps               []Jump
}

// Jump is what one event does.
type Jump struct {
	// Targets index the states, and beyond those the system's P.
	Targets []int
	// Values gives what the targets become, then the derivatives of those by t, then the event's Stop.
	Values *Form
}

// Events compiles events of the system's definition. The parameters that they set must be free.
func (s *System) Events(events []equations.Event) *Events {
	g := s.graph
	formulas := s.source.Substitute(g, equations.EventFormulas(events), s.given)
	alongTime := make([]expr.Ref, s.N+1)
	alongTime[s.N] = expr.One
	compiled := &Events{}
	var conditions []expr.Ref
	for _, e := range events {
		condition, stop, values := formulas[0], formulas[1], formulas[2:][:len(e.Values)]
		formulas = formulas[2+len(values):]
		conditions = append(conditions, condition)
		compiled.Directions = append(compiled.Directions, e.Direction)
		compiled.Jumps = append(compiled.Jumps, Jump{
			Targets: s.targets(e),
			Values:  s.form(slices.Concat(values, g.Along(values, alongTime), []expr.Ref{stop})),
		})
	}
	velocity := append(slices.Clone(s.rates), expr.One)
	compiled.Conditions = s.form(slices.Concat(conditions, g.Along(conditions, velocity)))
	if pieces := g.Pieces(conditions); len(pieces) > 0 {
		compiled.Pieces = s.form(pieces)
	}
	if phases := g.Phases(conditions); len(phases) > 0 {
		compiled.Frequencies = s.form(g.Along(phases, velocity))
	}
	return compiled
}

func (s *System) targets(e equations.Event) []int {
	targets := slices.Clone(e.Targets)
	for k, target := range targets {
		if target > s.N {
			input, _ := s.graph.InputIndex(s.given[target])
			targets[k] = input - 1 // t lies between the states and the free parameters
		}
	}
	return targets
}

// IsFactorOf reports whether a formula of the definition is a multiple of a state.
func (s *System) IsFactorOf(state int, formula expr.Ref) bool {
	own := s.source.Substitute(s.graph, []expr.Ref{formula}, s.given)[0]
	_, isFactor := s.graph.Factor(own, s.graph.Input(state))
	return isFactor && own != expr.Zero
}
