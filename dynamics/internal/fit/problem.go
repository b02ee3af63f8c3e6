// Package fit finds the parameters and the start at which a model is nearest to observations, by least squares.
//
// The sum of squares of a cycle has a local minimum for each way to be out of step with it. So each of many
// starts first solves easier problems: gradient matching, multiple shooting, or a short window of the data.
// All are sums of squares over a chain of states, and share one solver.
package fit

import (
	"context"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Unknown is a state's start or a free parameter.
type Unknown struct {
	// Given is the caller's value, and Usual that of the model's file.
	Given, Usual float64
	// Min and Max are the ends of the domain, and Low and High those of the range worth exploring.
	Min, Max, Low, High float64
	OpenMin, OpenMax    bool
	// Fixed is for a start that keeps its value.
	Fixed bool
	// Timing says that it places events or seasons, and so is likely known, and hard to find.
	Timing bool
}

// Problem is a model and its data. Values of the unknowns list the whole start, and then the free parameters.
type Problem struct {
	Definition *system.Definition
	// Parameters holds all of the model's, and Free lists those among the Unknowns.
	Parameters []float64
	Free       []int
	Unknowns   []Unknown
	// NonNegative marks the states that are usually amounts.
	NonNegative []bool
	// Conditions are formulas of the parameters that must not be zero.
	Conditions []expr.Ref
	Data       *Data
	// Simulate, if set, stands in for the variational equations, by differences.
	Simulate Simulation
	// Parallel runs the tasks 0 to count-1, calling newWorker once on each goroutine.
	Parallel func(ctx context.Context, count int, newWorker func() func(task int))
	// Progress, if set, sees each improvement, from one goroutine at a time.
	Progress func(values []float64, rss float64)
}

// Simulation passes visit the states and auxiliaries at each time that it reaches, and counts its steps.
type Simulation func(ctx context.Context, r Request, visit func(k int, row []float64)) (work int)

// Request asks for one run, which starts at the first of the Times and takes at most Budget steps.
type Request struct {
	Values, Times []float64
	Tolerance     float64
	Budget        int
}

// Result is the best fit found. Its indices are those of the unknowns.
type Result struct {
	Values []float64
	// RSS is no different from zero below Negligible. Unexplained is its share of the data's own sum of squares.
	RSS, Negligible, Unexplained float64
	Converged                    bool
	// Chaotic says that the end of the run depends on far more digits of the start than are ever shown.
	Chaotic bool
	// Errors are the standard errors, or NaN.
	Errors  []float64
	AtBound []bool
	// Stuck lists the unknowns of Timing, if the cost jumps at their values. They then have no Errors.
	Stuck []int
	// Binding lists the conditions that hold the fit back.
	Binding []int
	// Idle lists the unknowns that have no effect to speak of. Those in a group of Traded can make up for each
	// other, and those in a group of Correlated nearly so.
	Idle               []int
	Traded, Correlated [][]int
	// Hits counts the Starts that led to this RSS.
	Hits, Starts int
	Rival        *Rival
	// Unjoined is a far better fit by a solution that is too chaotic for one run to follow.
	Unjoined *Rival
}

// Rival is a different fit that the data do not reject.
type Rival struct {
	Values []float64
	RSS    float64
	// Differing lists the unknowns in which it differs most plainly.
	Differing []int
}

func (p *Problem) states() int { return len(p.Definition.Rates) }

func (p *Problem) given() []float64 {
	values := make([]float64, len(p.Unknowns))
	for j, u := range p.Unknowns {
		values[j] = u.Given
	}
	return values
}
