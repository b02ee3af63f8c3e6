package odefile

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	// maxEvents is one for each state of the largest model.
	maxEvents  = 2000
	eventUsage = "write it like global 1 x-1 {x=0;y=y/2}"
)

// event is a global line, read but not resolved.
type event struct {
	direction   equations.Direction
	condition   *formula
	assignments []assignment
}

type assignment struct {
	name  span
	value *formula
}

// globalLine reads what follows the keyword global: a sign, a condition, and assignments in braces.
func (r *reader) globalLine(s span) error {
	if len(r.events) == maxEvents {
		return r.errorAt(s, "more than the limit of %d events", maxEvents)
	}
	sign := s.head(countLeading(s.String(), "+-"+digits+"."))
	direction, isNumber := plainNumber(sign.String())
	if !isNumber || !slices.Contains([]float64{-1, 0, 1}, direction) {
		return r.errorAt(s, "an event starts with 1 for a rise through zero, -1 for a fall, or 0; %s", eventUsage)
	}
	rest := s.skip(sign.length())
	open := strings.LastIndexByte(rest.String(), '{')
	list, after, closed := rest.skip(open + 1).cut("}")
	if open <= 0 || !closed {
		return r.errorAt(rest, "expected a condition, and then assignments in braces; %s", eventUsage)
	}
	if !after.trimLeft(separators).empty() {
		return r.errorAt(after, "unexpected text after the event; write one event a line")
	}
	condition, err := r.parseFormula(rest.head(open).trimLeft("{").trimRight("}"))
	if err != nil {
		return err
	}
	assignments, err := r.assignments(list)
	r.events = append(r.events, event{equations.Direction(direction), condition, assignments})
	r.file.Equations = append(r.file.Equations, s.line.all().String())
	return err
}

func (r *reader) assignments(list span) ([]assignment, error) {
	var all []assignment
	for list = list.trimLeft(separators); !list.empty(); list = list.trimLeft(separators) {
		var one span
		one, list, _ = list.cut(";")
		name, right, assigns := one.cut("=")
		if !assigns || !name.isName() {
			return nil, r.errorAt(one, "expected name=formula, with ; between them; %s", eventUsage)
		}
		value, err := r.parseFormula(right)
		if err != nil {
			return nil, err
		}
		all = append(all, assignment{name, value})
	}
	return all, nil
}

func (b *builder) allEvents() ([]equations.Event, error) {
	var built []equations.Event
	for _, e := range b.events {
		one, err := b.event(e)
		if err != nil {
			return nil, err
		}
		built = append(built, one)
	}
	return built, nil
}

// event follows XPPAUT: an assignment sees the states that those before it set, but neither the parameters
// that they set, nor their effect on a fixed variable.
func (b *builder) event(e event) (equations.Event, error) {
	condition, err := b.formula(e.condition, scope{})
	if err != nil {
		return equations.Event{}, err
	}
	built := equations.Event{Direction: e.direction, Condition: condition}
	in := scope{assigned: map[*symbol]expr.Ref{}}
	for _, a := range e.assignments {
		value, err := b.formula(a.value, in)
		if err != nil {
			return built, err
		}
		switch s := b.symbols[a.name.lower()]; {
		case s.is(stateSymbol):
			in.assigned[s] = value
			setTarget(&built, s.index, value)
		case s.is(parameterSymbol):
			setTarget(&built, b.file.ParameterInput(s.index), value)
		case a.name.lower() == "arret":
			built.Stop = value
		case a.name.lower() == "out_put", a.name.lower() == "no_interp": // these steer XPPAUT's output and steps
		default:
			return built, b.unknown("state or parameter", a.name, b.names(stateSymbol, parameterSymbol))
		}
	}
	return built, nil
}

func setTarget(e *equations.Event, input int, value expr.Ref) {
	if k := slices.Index(e.Targets, input); k >= 0 {
		e.Values[k] = value
		return
	}
	e.Targets = append(e.Targets, input)
	e.Values = append(e.Values, value)
}

// checkEvents looks for the events that XPPAUT does not treat as they read.
func (r *reader) checkEvents() error {
	f := r.file
	for k, e := range r.events {
		if f.Discrete {
			return r.errorAt(e.condition.at, "a map has no moment between its steps for an event; "+
				"write the jump into its rule, with if(...)then(...)else(...)")
		}
		atStart := e.condition.kind == nameFormula && e.condition.at.lower() == "t"
		if f.Events[k].Direction == equations.Exactly && !atStart {
			r.warn(e.condition.at, "as in XPPAUT, global 0 fires only if this is exactly zero at the start, "+
				"or another event takes it through zero; write 1 or -1 for a crossing")
		}
	}
	return nil
}
