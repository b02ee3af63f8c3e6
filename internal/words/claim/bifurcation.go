package claim

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

func (r *reader) startBifurcation(kind string) error {
	if r.line.Bifurcation != nil {
		return errors.New("this names two bifurcations; give each a line of its own")
	}
	r.line.Bifurcation = &Bifurcation{Kind: kind, Near: map[string]float64{}}
	return nil
}

// awaitsParameter reports whether a bifurcation has been named, and not yet all of its parameters.
func (r *reader) awaitsParameter() bool {
	b := r.line.Bifurcation
	return b != nil && len(b.Parameters) < codimension(b.Kind)
}

// awaitsValue returns a bifurcation's parameter that has no value yet, as after "Hopf in h at", or "".
func (r *reader) awaitsValue() string {
	if b := r.line.Bifurcation; b != nil {
		for _, name := range b.Parameters {
			if _, given := b.Near[name]; !given {
				return name
			}
		}
	}
	return ""
}

// assignParameter takes the first value after a bifurcation's name as its own. Any other is a setting.
func (r *reader) assignParameter(name, printed string) error {
	b := r.line.Bifurcation
	isOwn := b != nil && slices.Contains(b.Parameters, name)
	if !isOwn && !r.awaitsParameter() {
		r.settings = append(r.settings, Statement{Measure: Point, Name: name, Printed: printed})
		return setOnce(r.line.Parameters, name, printed)
	}
	if !isOwn {
		b.Parameters = append(b.Parameters, name)
	}
	if r.purpose != nearWord {
		r.state(Point, name, printed)
	}
	return setOnce(b.Near, name, printed)
}

func (r *reader) states(measures ...Measure) bool {
	return slices.ContainsFunc(
		r.line.Statements,
		func(s Statement) bool { return slices.Contains(measures, s.Measure) },
	)
}

func (r *reader) remeasure(from, to Measure) {
	for i, s := range r.line.Statements {
		if s.Measure == from {
			r.line.Statements[i].Measure = to
		}
	}
}

// finish settles what rests on the whole line, and refuses statements that do not go together.
func (r *reader) finish() error {
	if r.states(Trace, Determinant, Discriminant) && len(r.model.States) != 2 {
		return errors.New("the trace, determinant and discriminant are checked only for two states; " +
			"give the eigenvalues, as in: eigenvalues -0.66, -0.04 ± 0.33i")
	}
	if r.line.Bifurcation != nil {
		return r.finishBifurcation()
	}
	namesEquilibrium := r.line.Which.Given() || r.states(Kind, Eigenvalue, PairRe, CycleStability)
	if !namesEquilibrium && (r.mentionsCycle || r.states(Period)) {
		r.remeasure(Stability, CycleStability)
	}
	switch {
	case r.states(Criticality, Frequency):
		return fmt.Errorf("a criticality or a frequency needs its bifurcation; write: supercritical %s",
			r.model.exampleBifurcation(hopf))
	case r.mentionsCycle && !r.states(Period, CycleStability):
		return errors.New("this says nothing of the cycle; write: stable cycle, period 12.5")
	case len(r.line.Statements) == 0:
		return fmt.Errorf("this states nothing to check; write, for example: %s", r.model.Example())
	}
	return r.checkPeriods()
}

func (r *reader) checkPeriods() error {
	for _, s := range r.line.Statements {
		period := valueOf(s.Printed)
		switch {
		case s.Measure != Period:
		case period <= 0:
			return errors.New("a period is above zero; write: period 4")
		case r.model.Discrete && period != math.Floor(period):
			return errors.New("a map's period is a whole number of steps; write: period 4")
		}
	}
	return nil
}

func (r *reader) finishBifurcation() error {
	b := r.line.Bifurcation
	example := r.model.exampleBifurcation(b.Kind)
	if count := codimension(b.Kind); len(b.Parameters) == 0 && len(r.settings) >= count {
		r.adoptSettings(r.settings[len(r.settings)-count:])
	}
	if err := r.checkPeriods(); err != nil {
		return err
	}
	r.settleKind()
	r.remeasure(State, PointState)
	isPlanar := r.states(Trace, Determinant, Discriminant)
	switch {
	case r.awaitsParameter() || len(b.Parameters) == 2 && b.Parameters[0] == b.Parameters[1]:
		return fmt.Errorf("the bifurcation lacks a parameter; write: %s", example)
	case len(r.line.Statements) == 0:
		return fmt.Errorf("the bifurcation lacks its value; write: %s", example)
	case r.states(Stability, Kind, CycleStability):
		return errors.New("stability changes at a bifurcation; write supercritical or subcritical for what is " +
			"born there, or give the stability a line of its own")
	case r.line.Which.Ordinal > 0 && len(b.Near) == 0:
		return fmt.Errorf("bifurcations are told apart by their values; write: near %s=0.125", b.Parameters[0])
	case b.OfCycles && (isPlanar || r.states(PointState, Eigenvalue, PairRe)):
		return fmt.Errorf("a bifurcation of cycles has no equilibrium to check; write: %s, period 12", example)
	}
	return nil
}

// adoptSettings makes the last values ahead of a bifurcation's name its own, as in "at h=0.125, Hopf".
func (r *reader) adoptSettings(settings []Statement) {
	b := r.line.Bifurcation
	for _, s := range settings {
		b.Parameters = append(b.Parameters, s.Name)
		b.Near[s.Name] = r.line.Parameters[s.Name]
		delete(r.line.Parameters, s.Name)
	}
	r.line.Statements = slices.Concat(settings, r.line.Statements)
}

// settleKind turns the words for a bifurcation into the kind that they mean in this model.
func (r *reader) settleKind() {
	b := r.line.Bifurcation
	if r.model.Discrete {
		r.settleKindInMap()
		return
	}
	switch b.Kind {
	case flip, neimarkSacker, cycleFold, cycleBranch:
		b.OfCycles = true
	case fold:
		if r.mentionsCycle {
			b.Kind = cycleFold
			b.OfCycles = true
		}
	case "transcritical", "pitchfork", branchPoint:
		if r.mentionsCycle {
			b.Kind = cycleBranch
			b.OfCycles = true
		}
	}
}

// settleKindInMap also takes a period as saying which orbit bifurcates.
func (r *reader) settleKindInMap() {
	b := r.line.Bifurcation
	b.OfCycles = r.mentionsCycle && !isLoop(b.Kind) && b.Kind != hopf
	switch b.Kind {
	case hopf:
		b.Kind = neimarkSacker
	case cycleFold:
		b.Kind = fold
		b.OfCycles = true
	case cycleBranch:
		b.Kind = branchPoint
		b.OfCycles = true
	}
	if i := slices.IndexFunc(r.line.Statements, func(s Statement) bool { return s.Measure == Period }); i >= 0 {
		b.Period = valueOf(r.line.Statements[i].Printed)
		b.OfCycles = b.Period > 1
		r.line.Statements = slices.Delete(r.line.Statements, i, i+1)
	}
}
