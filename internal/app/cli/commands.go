package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
	"github.com/nullcline/nullcline/presets"
)

func (a *app) listCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "List the models and their presets", Args: cobra.NoArgs}
	a.addJSONFlag(command)
	command.RunE = func(*cobra.Command, []string) error {
		names := presets.Names()
		if a.visit != nil {
			names = a.catalog.Names()
		}
		var scenes []scene.Scene
		for _, name := range names {
			if s, err := a.catalog.Open(name); err != nil {
				a.say("warning: " + err.Error())
			} else {
				scenes = append(scenes, s)
			}
		}
		return failed(a.report().Models(scenes))
	}
	return command
}

func (a *app) analyzeCommand() *cobra.Command {
	command, t := a.targetCommand("analyze TARGET", "Find and classify the equilibria, and judge the run", "  nullcline analyze refuge-constant/focus --set h=0.12")
	a.addJSONFlag(command)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(arguments[0])
		if err != nil {
			return err
		}
		var run *compose.Run
		var outcome dynamics.Outcome
		if err := a.compute(command, func(ctx context.Context, _ *progress) (err error) {
			if run, err = compose.NewRun(ctx, s, nil); err == nil {
				outcome, err = s.Model.Outcome(ctx, s.Values, run.Trajectory)
			}
			return err
		}); err != nil {
			return err
		}
		return failed(a.report().Analysis(run, outcome))
	}
	return command
}

func (a *app) simulateCommand() *cobra.Command {
	command, t := a.targetCommand("simulate TARGET", "Write the trajectory as CSV", "  nullcline simulate crime-effort/limit-cycle --time 1000 > run.csv")
	var accuracy dynamics.Accuracy
	flags := command.Flags()
	samples := flags.Int("samples", export.DefaultSamples, "write `N` evenly spaced rows; a map writes every step")
	flags.Float64Var(&accuracy.RelTol, "rtol", 1e-10, "relative tolerance `R` of each step")
	flags.Float64Var(&accuracy.AbsTol, "atol", 0, "absolute tolerance `A`; by default each state gets its own")
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(arguments[0])
		switch {
		case err != nil:
			return err
		case *samples < 2 || *samples > 1e9:
			return fmt.Errorf("--samples must be from 2 to 1e9, not %d", *samples)
		case !(accuracy.RelTol >= 1e-14 && accuracy.RelTol <= 0.1):
			return fmt.Errorf("--rtol must be from 1e-14 to 0.1, not %g", accuracy.RelTol)
		case !(accuracy.AbsTol >= 0 && accuracy.AbsTol < 1e300):
			return fmt.Errorf("--atol must be finite and not negative, not %g", accuracy.AbsTol)
		}
		// Rows stream out as they come, so a slow reader must not hold a turn that others wait for.
		return failed(a.turns().Stages(command.Context(), func(ctx context.Context, _ func()) error {
			ending, err := export.Trajectory(ctx, a.output, s, accuracy, *samples)
			if err != nil {
				return err
			}
			return a.explainEnding(s, ending)
		}))
	}
	return command
}

// explainEnding says why the rows stop early. A collapse is a result; the rest are failures.
func (a *app) explainEnding(s scene.Scene, e dynamics.Ending) error {
	culprit, at := s.Model.States[e.Culprit].Name, " at t = "+number.Short(e.Time, 9)
	switch e.Stop {
	case dynamics.StopCollapse:
		a.say("collapse: " + culprit + " reaches zero" + at + ", where the run ends")
	case dynamics.StopUnbounded:
		return errors.New("unbounded: " + culprit + " grows without limit, and the run ends" + at)
	case dynamics.StopUndefined:
		return errors.New("the equations have no finite value" + at + ", where the run ends")
	case dynamics.StopBudget:
		return errors.New(describe.Ending(e) + "; shorten --time or loosen --rtol")
	}
	if e.Slid {
		a.say("warning: " + describe.Ending(e))
	}
	return nil
}

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "check [PAPER | MODEL | MODEL/PRESET]", Short: "Check the numbers that the papers print", Args: cobra.MaximumNArgs(1),
		Example: "  nullcline check\n  nullcline check crime\n  nullcline check crime-yield/dataset2", ValidArgsFunction: a.completeTarget,
	}
	a.addJSONFlag(command)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		papers, err := paper.All()
		if err == nil && len(arguments) == 1 {
			papers, err = a.selectClaims(papers, arguments[0])
		}
		if err != nil {
			return err
		}
		var results []paper.Result
		if err := a.compute(command, func(ctx context.Context, _ *progress) (err error) {
			results, err = paper.Check(ctx, a.catalog, papers)
			return err
		}); err != nil {
			return err
		}
		return failed(a.report().Claims(papers, results))
	}
	return command
}

func (a *app) selectClaims(papers []paper.Paper, name string) ([]paper.Paper, error) {
	var names []string
	for _, p := range papers {
		names = append(names, p.Name)
	}
	if i := suggest.Index(name, names); i >= 0 {
		return papers[i : i+1], nil
	}
	if _, err := a.catalog.Open(name); err != nil && !strings.ContainsAny(name, "/.") {
		return nil, suggest.Unknown("paper or model", name, append(names, presets.Names()...))
	} else if err != nil {
		return nil, err
	}
	papers = slices.DeleteFunc(papers, func(p paper.Paper) bool { return !p.Covers(name) })
	for i := range papers {
		papers[i].Claims = slices.DeleteFunc(papers[i].Claims, func(c paper.Claim) bool { return !c.About(name) })
	}
	if len(papers) == 0 {
		a.say("none of the papers prints a number for " + name)
	}
	return papers, nil
}

func (a *app) exportCommand() *cobra.Command {
	command, t := a.targetCommand("export TARGET -o FILE", "Save a view as .svg, .png, .pdf or .csv, or the state as .ode",
		"  nullcline export refuge-constant/focus -o focus.pdf\n  nullcline export crime-effort --view bifurcation --vary eps1=0.85:1.05 -o eps1.svg")
	t.addViewFlags(command)
	path := command.Flags().StringP("output", "o", "", "write to `FILE`; its ending sets the format")
	precise := command.Flags().Bool("precise", false, preciseUsage)
	force := command.Flags().BoolP("force", "f", false, "overwrite the file if it exists")
	command.RunE = func(command *cobra.Command, arguments []string) error {
		if *path == "" {
			return errors.New("export needs -o FILE, ending in one of " + strings.Join(export.Endings(), " "))
		}
		if err := export.CheckEnding(*path); err != nil {
			return err
		}
		s, err := t.openAloud(arguments[0])
		if err != nil {
			return err
		}
		if t.view == "" && len(t.vary) > 0 {
			s.View = scene.Explore + scene.View(len(t.vary))
		}
		err = a.compute(command, func(ctx context.Context, _ *progress) error {
			return export.Job{Scene: s, Precise: *precise}.Save(ctx, *path, *force)
		})
		if errors.Is(err, fs.ErrExist) {
			return failed(fmt.Errorf("%s already exists; add --force to overwrite it", *path))
		}
		return err
	}
	return command
}
