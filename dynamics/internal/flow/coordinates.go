package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A start between leastUnit and mostUnit is its own unit, so that u begins at 0 and x is exact there.
	// With a more extreme unit, exp(u) could overflow while x is still ordinary.
	leastUnit = 1e-20
	mostUnit  = 1e20
	// leastLogarithm is the floor on u in the rates: e⁻⁶⁰⁰ is far too small to matter,
	// and clear of the slow subnormal numbers.
	leastLogarithm = -600
	// A start that is itself tiny has its floor floorDepth below it, where it is as negligible.
	floorDepth = 100
)

// reachesZero compares the per-capita rate at two tiny sizes.
const (
	// The probes lie so far apart that a power as weak as x^-0.1 shows, and a cube does not underflow.
	nearProbe = 1e-90
	farProbe  = 1e-45
	// singularRate is more than a sound model's per-capita rate, and what x^-0.1 reaches at nearProbe.
	singularRate = 1e9
	// singularGrowth tells a power from a logarithm, which only doubles between the probes.
	singularGrowth = 10
)

// Coordinates are the variables that are integrated. A state that is a factor of its own rate
// is replaced by u = ln(x/unit), so it keeps its sign and relative accuracy however small it gets.
type Coordinates struct {
	System *system.System
	// Log marks the replaced states, and logs lists them.
	Log  []bool
	logs []int
	unit []float64
	// floor is the least u at which each replaced state enters the rates.
	floor []float64
	// form gives du/dt from the states, which x holds for it.
	form *system.Form
	x    []float64
}

// NewCoordinates chooses coordinates for solutions through x.
func NewCoordinates(s *system.System, t float64, x []float64) *Coordinates {
	suspect := mayReachZero(s, t, x)
	return newCoordinates(s, x, func(i int) bool { return s.Factor[i] && (!suspect[i] || keepsSign(s, t, x, i)) })
}

// cycleCoordinates also replaces the other populations, which no cycle takes to zero.
func cycleCoordinates(s *system.System, x []float64) *Coordinates {
	return newCoordinates(s, x, func(i int) bool { return s.Population[i] || keepsSign(s, 0, x, i) })
}

// PositiveCoordinates are those of a cycle through x that replace every state which cannot change its sign.
func PositiveCoordinates(s *system.System, x []float64) *Coordinates {
	return newCoordinates(s, x, func(i int) bool {
		return s.Population[i] || s.NonNegative[i] && x[i] > 0 || keepsSign(s, 0, x, i)
	})
}

// AbsentAllRound marks the states that are zero all the way round a cycle through x.
// A cycle may well surround a signed state's zero.
func AbsentAllRound(s *system.System, x, sizes []float64) []bool {
	absent := s.Absent(x, sizes)
	for i := range absent {
		absent[i] = absent[i] && (s.Factor[i] || s.Population[i])
	}
	return absent
}

func newCoordinates(s *system.System, x []float64, replace func(i int) bool) *Coordinates {
	c := &Coordinates{
		System: s,
		Log:    make([]bool, s.N),
		unit:   make([]float64, s.N),
		floor:  make([]float64, s.N),
		x:      make([]float64, s.N),
	}
	for i, v := range x[:s.N] {
		if v == 0 || !replace(i) {
			continue
		}
		c.Log[i] = true
		c.logs = append(c.logs, i)
		c.unit[i] = v
		if size := math.Abs(v); size < leastUnit || size > mostUnit {
			c.unit[i] = math.Copysign(1, v)
		}
		c.floor[i] = min(leastLogarithm, math.Log(v/c.unit[i])-floorDepth)
	}
	c.form = s.Growth(c.Log)
	return c
}

func keepsSign(s *system.System, t float64, x []float64, i int) bool {
	return s.Factor[i] && !reachesZero(s, t, x, i)
}

// reachesZero detects a rate such as x·(a - h/x), which has the factor x in form only:
// its per-capita rate grows like a power as x shrinks.
func reachesZero(s *system.System, t float64, x []float64, i int) bool {
	x = slices.Clone(x)
	perCapita := func(size float64) float64 {
		x[i] = math.Copysign(size, x[i])
		growth, _ := s.Balance.Eval(t, x)
		return math.Abs(growth[i])
	}
	near := perCapita(nearProbe)
	return near > singularRate && !(near < singularGrowth*perCapita(farProbe))
}

// From returns the coordinates of the state x.
func (c *Coordinates) From(x []float64) []float64 {
	u := slices.Clone(x[:c.System.N])
	for _, i := range c.logs {
		u[i] = math.Log(max(x[i]/c.unit[i], math.SmallestNonzeroFloat64))
	}
	return u
}

// State fills x, which may be u itself, with the state at coordinates u.
func (c *Coordinates) State(u, x []float64) {
	copy(x, u[:c.System.N])
	for _, i := range c.logs {
		x[i] = c.unit[i] * expr.Exponential(u[i])
	}
}

// flooredState is the state at which the rates for u are evaluated. The next call overwrites it.
func (c *Coordinates) flooredState(u []float64) []float64 {
	if c.logs == nil {
		return u
	}
	for i, isLog := range c.Log {
		v := u[i]
		if isLog {
			if v < c.floor[i] {
				v = c.floor[i]
			}
			v = c.unit[i] * expr.Exponential(v)
		}
		c.x[i] = v
	}
	return c.x
}

// pieceOf labels the smooth piece of the rule that holds at the coordinates u.
func (c *Coordinates) pieceOf(t float64, u []float64) uint64 {
	return c.System.Piece(t, c.flooredState(u))
}

// Rate is du/dt.
func (c *Coordinates) Rate(t float64, u, rate []float64) bool {
	return c.form.Into(t, c.flooredState(u), rate)
}

// Linearize returns du/dt and its derivatives by u and by the free parameters.
func (c *Coordinates) Linearize(t float64, u []float64) (rate, jacobian []float64, ok bool) {
	x := c.flooredState(u)
	rate, jacobian, ok = c.form.Linearize(t, x)
	for _, j := range c.logs { // ∂/∂u = x·∂/∂x, down column j
		for k := j; k < len(jacobian); k += c.System.Stride() {
			jacobian[k] *= x[j]
		}
	}
	return rate, jacobian, ok
}

// Jacobian fills the n×n derivative of Rate.
func (c *Coordinates) Jacobian(t float64, u, jacobian []float64) bool {
	_, full, ok := c.Linearize(t, u)
	n := c.System.N
	for i := range n {
		copy(jacobian[i*n:i*n+n], full[i*c.System.Stride():])
	}
	return ok
}

// Pattern implements ivp.SparseProblem.
func (c *Coordinates) Pattern() *linalg.Pattern { return &c.form.Sparse().Pattern }

// SparseJacobian implements ivp.SparseProblem.
func (c *Coordinates) SparseJacobian(t float64, u []float64) []float64 {
	x := c.flooredState(u)
	sparse := c.form.Sparse()
	values := sparse.Values(t, x)
	for k, e := range sparse.Entries {
		if e.Column < len(c.Log) && c.Log[e.Column] {
			values[k] *= x[e.Column]
		}
	}
	return values
}

// Scale converts the sizes of the states to sizes of the coordinates.
func (c *Coordinates) Scale(sizes []float64) []float64 {
	scale := slices.Clone(sizes)
	for i, size := range scale {
		if c.Log[i] || size == 0 {
			scale[i] = 1
		}
	}
	return scale
}
