package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

const preciseUsage = "spend ten times the work on a regime map's undecided cells"

const varyUsage = "the parameter and its range, as `h=0:0.2`; h alone takes its slider's range"

// sweepCommand returns a command that varies count parameters, or if count is 0 at most one.
// work computes, and returns the function that reports the result.
func (a *app) sweepCommand(use, short, example string, count int, work func(context.Context, *target, scene.Scene, *progress) (func() error, error)) (*cobra.Command, *target) {
	command, t := a.targetCommand(use, short, example)
	t.addVaryFlag(command, varyUsage)
	a.addJSONFlag(command)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(arguments[0])
		if err == nil && (count > 0 || len(t.vary) > 0) {
			err = t.needVary(command, max(count, 1))
		}
		if err != nil {
			return err
		}
		var write func() error
		if err := a.compute(command, func(ctx context.Context, p *progress) (err error) {
			write, err = work(ctx, t, s, p)
			return err
		}); err != nil {
			return err
		}
		return failed(write())
	}
	return command, t
}

func (t *target) addStateFlag(command *cobra.Command) {
	command.Flags().StringVar(&t.axes, "state", "", "plot the state `NAME`")
}

func (a *app) bifurcateCommand() *cobra.Command {
	command, t := a.sweepCommand("bifurcate TARGET --vary NAME=LOW:HIGH", "Follow the equilibria in one parameter and locate their bifurcations",
		"  nullcline bifurcate refuge-constant/focus --vary h=0:0.2", 1,
		func(ctx context.Context, _ *target, s scene.Scene, _ *progress) (func() error, error) {
			d, err := s.Model.Bifurcations(ctx, s.Values, s.Sweep(s.Vary))
			focus := a.focusOf(ctx, s)
			return func() error { return a.report().Bifurcations(s, d, focus) }, err
		})
	t.addStateFlag(command)
	return command
}

// focusOf returns the equilibrium whose branch a text plot frames.
func (a *app) focusOf(ctx context.Context, s scene.Scene) []float64 {
	if a.json {
		return nil
	}
	return compose.CentralState(ctx, s)
}

func (a *app) orbitCommand() *cobra.Command {
	var samples int
	command, t := a.sweepCommand("orbit TARGET --vary NAME=LOW:HIGH", "Draw the orbit diagram and the largest Lyapunov exponent",
		"  nullcline orbit discrete-harvest --vary r=2.6:4", 1,
		func(ctx context.Context, _ *target, s scene.Scene, p *progress) (func() error, error) {
			sweep := s.Sweep(s.Vary)
			columns, err := s.Model.Orbits(ctx, s.Values, sweep, dynamics.OrbitOptions{
				Columns: samples, State: s.X, Precise: s.Model.Discrete || samples <= 50,
				Progress: func(known []dynamics.OrbitColumn) { p.set(len(known), samples) },
			})
			if err != nil {
				return nil, err
			}
			d, err := s.Model.Bifurcations(ctx, s.Values, sweep)
			return func() error { return a.report().Orbits(s, columns, d) }, err
		})
	t.addStateFlag(command)
	command.Flags().IntVar(&samples, "samples", 240, "use `N` values of the parameter, both ends included")
	command.PreRunE = func(*cobra.Command, []string) error {
		if samples < 2 || samples > 20_000 {
			return fmt.Errorf("--samples must be from 2 to 20000, not %d", samples)
		}
		return nil
	}
	return command
}

func (a *app) cyclesCommand() *cobra.Command {
	command, t := a.sweepCommand("cycles TARGET [--vary NAME=LOW:HIGH]", "Find the limit cycles, and follow them in one parameter",
		"  nullcline cycles dispersal-harvest/orbits\n  nullcline cycles crime-effort/dataset1 --vary eps1=0.8:1.1", 0,
		func(ctx context.Context, t *target, s scene.Scene, p *progress) (func() error, error) {
			here, err := s.Model.Cycles(ctx, s.Values, p.set)
			if err != nil || len(t.vary) == 0 {
				return func() error { return a.report().Cycles(s, here, nil, nil, nil) }, err
			}
			var followed *dynamics.CycleDiagram
			d, err := s.Model.Bifurcations(ctx, s.Values, s.Sweep(s.Vary))
			if err == nil && !s.Model.Discrete {
				if followed, err = s.Model.FollowCycles(ctx, s.Values, d); err == nil {
					here.Cycles = compose.DistinctCycles(here.Cycles, followed.At(s.Values.Parameters[s.Vary]))
				}
			}
			focus := a.focusOf(ctx, s)
			return func() error { return a.report().Cycles(s, here, d, followed, focus) }, err
		})
	t.addStateFlag(command)
	return command
}

func (a *app) regimesCommand() *cobra.Command {
	var grid string
	var options dynamics.SurveyOptions
	command, _ := a.sweepCommand("regimes TARGET --vary NAME=LOW:HIGH --vary NAME=LOW:HIGH", "Map the long-run behaviour over two parameters",
		"  nullcline regimes refuge-constant/focus --vary h=0:0.2 --vary d=0.05:0.5", 2,
		func(ctx context.Context, _ *target, s scene.Scene, p *progress) (func() error, error) {
			x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
			options.Progress = func(coarse *dynamics.Survey) { p.set(1, coarse.Spacing*coarse.Spacing) }
			survey, err := s.Model.Regimes(ctx, s.Values, x, y, options)
			if err != nil {
				return nil, err
			}
			curves, err := s.Model.Curves(ctx, s.Values, x, y)
			return func() error { return a.report().Regimes(s, x, y, survey, curves) }, err
		})
	command.Flags().BoolVar(&options.Precise, "precise", false, preciseUsage)
	command.Flags().StringVar(&grid, "grid", "80x40", "use a grid of `COLUMNSxROWS`")
	command.PreRunE = func(*cobra.Command, []string) error {
		if _, err := fmt.Sscanf(grid+"\n", "%dx%d\n", &options.Columns, &options.Rows); err != nil || min(options.Columns, options.Rows) < 2 || max(options.Columns, options.Rows) > 500 {
			return fmt.Errorf("--grid takes COLUMNSxROWS, each from 2 to 500, such as 80x40; not %q", grid)
		}
		return nil
	}
	return command
}
