package odefile

import (
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// markPeriod reads "#: period FORMULA", the time after which the equations repeat.
func (r *reader) markPeriod(s span) error {
	f, err := r.parseFormula(s)
	if err != nil {
		return err
	}
	g := r.file.Graph
	period, err := r.newBuilder(g).formula(f, scope{})
	if err != nil {
		return err
	}
	if g.UsesBelow([]expr.Ref{period}, r.file.ParameterInput(0)) {
		return r.errorAt(s, "a period may use only numbers and parameters")
	}
	if value, isConstant := g.Value(period); isConstant && !(value > 0) {
		return r.errorAt(s, "a period must be positive")
	}
	r.file.Period = period
	return nil
}

// markTime reads "#: time year", the name of one unit of time.
func (r *reader) markTime(s span) error {
	if s.empty() || strings.Contains(s.String(), " ") {
		return r.errorAt(s, "expected one word for the unit of time; write #: time year")
	}
	r.file.TimeUnit = s.String()
	return nil
}
