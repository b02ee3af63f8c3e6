package dynamics_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// circleCycle has a cycle of radius √mu and period π, with the multiplier exp(-2π·mu).
const circleCycle = "x'=mu*x-2*y-x*(x^2+y^2)\ny'=2*x+mu*y-y*(x^2+y^2)\npar mu=0.25\ninit x=1\n"

// expiringContext is cancelled from a given look at it on, so a test cancels mid-work without a clock.
type expiringContext struct {
	context.Context
	looks, lifetime int
}

func (c *expiringContext) Err() error {
	c.looks++
	if c.looks > c.lifetime {
		return context.Canceled
	}
	return nil
}

// checkCancellation runs work to its end, and then cancels it at points all through.
func checkCancellation(t *testing.T, work func(context.Context) error) {
	t.Helper()
	whole := &expiringContext{Context: t.Context(), lifetime: math.MaxInt}
	if err := work(whole); err != nil {
		t.Fatal(err)
	}
	if whole.looks < 20 {
		t.Fatalf("the context was looked at only %d times", whole.looks)
	}
	for tenth := range 10 {
		ctx := &expiringContext{Context: t.Context(), lifetime: whole.looks * tenth / 10}
		err := work(ctx)
		// Once a kernel is ready, the same work takes fewer looks, and may end before the cancellation.
		if cancelled := ctx.looks > ctx.lifetime; cancelled != errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at look %d: got %v", ctx.lifetime, err)
		}
		// Each loop that is under way or still to come looks once, and gives up.
		if late := ctx.looks - ctx.lifetime; late > 18 {
			t.Errorf("cancelled at look %d, it went on for %d more", ctx.lifetime, late)
		}
	}
}

func TestNullclinesCanBeCancelled(t *testing.T) {
	m, v := parse(t, "x'=y-x^2\ny'=1-y")
	window := dynamics.Range{Min: -2, Max: 2}
	x := dynamics.Slice{State: 0, Range: window}
	y := dynamics.Slice{State: 1, Range: window}
	checkCancellation(t, func(ctx context.Context) error {
		curves, err := m.NullclinesContext(ctx, v, x, y, 60)
		if (err == nil) != (len(curves[0]) > 0) {
			t.Errorf("got %d segments and the error %v", len(curves[0]), err)
		}
		for _, segment := range curves[0] {
			if p := segment.From; math.Abs(p[1]-p[0]*p[0]) > 1e-4 {
				t.Errorf("%v is not on the parabola", p)
			}
		}
		return err
	})
}

func TestCycleOfCanBeCancelled(t *testing.T) {
	m, v := parse(t, circleCycle)
	o := must(m.Outcome(t.Context(), v, nil))(t)
	checkCancellation(t, func(ctx context.Context) error {
		cycle, found, err := m.CycleOfContext(ctx, v, o)
		if found != (err == nil) {
			t.Errorf("found is %v with the error %v", found, err)
		}
		if found && !near(real(cycle.Multipliers[0]), math.Exp(-math.Pi/2), 1e-7) {
			t.Errorf("got the multipliers %v", cycle.Multipliers)
		}
		return err
	})
}

func TestCycleDiagramAtCanBeCancelled(t *testing.T) {
	m, v := parse(t, circleCycle)
	equilibria := must(m.Bifurcations(t.Context(), v, first(-1, 1)))(t)
	diagram := must(m.FollowCycles(t.Context(), v, equilibria))(t)
	checkCancellation(t, func(ctx context.Context) error {
		cycles, err := diagram.AtContext(ctx, 0.49)
		if err == nil && (len(cycles) != 1 || !near(cycles[0].Max[0], 0.7, 1e-7)) {
			t.Errorf("got %d cycles, want one of radius 0.7", len(cycles))
		}
		if err != nil && cycles != nil {
			t.Error("a cancelled call returned cycles")
		}
		return err
	})
}
