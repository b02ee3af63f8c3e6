package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

const (
	preciseUsage = "spend ten times the work on a regime map's undecided cells"
	varyUsage    = "the parameter and its range, as `h=0:0.2`; h alone takes its slider's range"
)

// sweep describes a command that varies parameters.
type sweep struct {
	use, short, example string
	// parameters is how often --vary must be given. If it is 0, --vary may be given once.
	parameters int
	work       func(context.Context, *target, scene.Scene, *progress) (writer, error)
}

func (a *app) sweepCommand(described sweep) *cobra.Command {
	command, t := a.targetCommand(described.use, described.short, described.example)
	t.addVaryFlag(command, varyUsage)
	a.addJSONFlag(command)
	if described.parameters < 2 {
		command.Flags().StringVar(&t.axes, "state", "", "plot the state `NAME`")
		t.addLogFlag(command)
	}
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(command.Context(), arguments[0])
		if err == nil && (described.parameters > 0 || len(t.vary) > 0) {
			err = t.needVary(command, max(described.parameters, 1))
		}
		if err != nil {
			return err
		}
		return a.answer(command, func(ctx context.Context, p *progress) (writer, error) {
			return described.work(ctx, t, s, p)
		})
	}
	return command
}

func (a *app) bifurcateCommand() *cobra.Command {
	return a.sweepCommand(sweep{
		use:        "bifurcate TARGET --vary NAME=LOW:HIGH",
		short:      "Follow the equilibria in one parameter and locate their bifurcations",
		example:    "  nullcline bifurcate refuge-constant/focus --vary h=0:0.2",
		parameters: 1,
		work: func(ctx context.Context, _ *target, s scene.Scene, _ *progress) (writer, error) {
			diagram, err := a.study.Branches(ctx, s, s.Vary)
			focus := a.focusOf(ctx, s)
			return func() error { return a.report().Bifurcations(s, diagram, focus) }, err
		},
	})
}

// focusOf returns the equilibrium whose branch a text plot frames.
func (a *app) focusOf(ctx context.Context, s scene.Scene) []float64 {
	if a.json {
		return nil
	}
	return compose.CentralState(ctx, a.study, s)
}

// The limits of dynamics, checked here too so that the message names the flag.
const (
	mostOrbitColumns = 20_000
	longestGridSide  = 500
)

func (a *app) orbitCommand() *cobra.Command {
	var samples int
	command := a.sweepCommand(sweep{
		use:        "orbit TARGET --vary NAME=LOW:HIGH",
		short:      "Draw the orbit diagram and the largest Lyapunov exponent",
		example:    "  nullcline orbit discrete-harvest --vary r=2.6:4",
		parameters: 1,
		work: func(ctx context.Context, _ *target, s scene.Scene, p *progress) (writer, error) {
			columns, err := a.study.Orbits(ctx, s, samples, watch[[]dynamics.OrbitColumn](p))
			if err != nil {
				return nil, err
			}
			diagram, err := a.study.Branches(ctx, s, s.Vary)
			return func() error { return a.report().Orbits(s, columns, diagram) }, err
		},
	})
	const usage = "use `N` values of the parameter, both ends included"
	command.Flags().IntVar(&samples, "samples", study.Standard.OrbitColumns(), usage)
	command.PreRunE = func(*cobra.Command, []string) error {
		if samples < 2 || samples > mostOrbitColumns {
			return fmt.Errorf("--samples must be from 2 to %d, not %d", mostOrbitColumns, samples)
		}
		return nil
	}
	return command
}

func (a *app) cyclesCommand() *cobra.Command {
	return a.sweepCommand(sweep{
		use:   "cycles TARGET [--vary NAME=LOW:HIGH]",
		short: "Find the limit cycles, and follow them in one parameter",
		example: "  nullcline cycles dispersal-harvest/orbits\n" +
			"  nullcline cycles crime-effort/dataset1 --vary eps1=0.8:1.1",
		work: func(ctx context.Context, t *target, s scene.Scene, p *progress) (writer, error) {
			if len(t.vary) > 0 {
				return a.followCycles(ctx, s)
			}
			here, err := a.study.Cycles(ctx, s, watch[*dynamics.Cycles](p))
			return func() error { return a.report().Cycles(s, here, nil, nil, nil) }, err
		},
	})
}

// followCycles works on the scene's one parameter. The cycles that it lists are the run's and its branches'.
func (a *app) followCycles(ctx context.Context, s scene.Scene) (writer, error) {
	here, err := a.study.CyclesAlong(ctx, s, s.Vary)
	if err != nil {
		return nil, err
	}
	diagram, err := a.study.Branches(ctx, s, s.Vary)
	if err != nil {
		return nil, err
	}
	followed, err := a.study.CycleBranches(ctx, s, s.Vary)
	if err != nil {
		return nil, err
	}
	focus := a.focusOf(ctx, s)
	return func() error { return a.report().Cycles(s, here, diagram, followed, focus) }, nil
}

func (a *app) regimesCommand() *cobra.Command {
	var gridText string
	var grid study.Grid
	var precise bool
	command := a.sweepCommand(sweep{
		use:        "regimes TARGET --vary NAME=LOW:HIGH --vary NAME=LOW:HIGH",
		short:      "Map the long-run behaviour over two parameters",
		example:    "  nullcline regimes refuge-constant/focus --vary h=0:0.2 --vary d=0.05:0.5",
		parameters: 2,
		work: func(ctx context.Context, _ *target, s scene.Scene, p *progress) (writer, error) {
			found, err := a.study.Regimes(ctx, s, grid, precise, watch[study.RegimeMap](p))
			if err != nil {
				return nil, err
			}
			curves, err := a.study.AllCurves(ctx, s)
			x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
			return func() error { return a.report().Regimes(s, x, y, found.Survey, curves) }, err
		},
	})
	command.Flags().BoolVar(&precise, "precise", false, preciseUsage)
	command.Flags().StringVar(&gridText, "grid", "80x40", "use a grid of `COLUMNSxROWS`")
	command.PreRunE = func(*cobra.Command, []string) (err error) {
		grid, err = parseGrid(gridText)
		return err
	}
	return command
}

func parseGrid(text string) (study.Grid, error) {
	var g study.Grid
	_, err := fmt.Sscanf(text+"\n", "%dx%d\n", &g.Columns, &g.Rows)
	if err != nil || min(g.Columns, g.Rows) < 2 || max(g.Columns, g.Rows) > longestGridSide {
		const usage = "--grid takes COLUMNSxROWS, each from 2 to %d, such as 80x40; not %q"
		return g, fmt.Errorf(usage, longestGridSide, text)
	}
	return g, nil
}
