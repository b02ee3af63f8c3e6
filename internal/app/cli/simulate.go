package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// defaultRelTol leaves about eight digits right over a typical run.
	defaultRelTol = 1e-10
	// Below tightestRelTol rounding dominates, and above loosestRelTol no digit is right.
	tightestRelTol, loosestRelTol = 1e-14, 0.1
	// largestAbsTol leaves room to add to it without overflow.
	largestAbsTol = 1e300
	// mostSamples already makes tens of gigabytes.
	mostSamples = 1e9
)

func (a *app) simulateCommand() *cobra.Command {
	command, t := a.targetCommand("simulate TARGET", "Write the trajectory as CSV",
		"  nullcline simulate crime-effort/limit-cycle --time 1000 > run.csv")
	t.addNoiseFlags(command)
	var accuracy dynamics.Accuracy
	flags := command.Flags()
	samples := flags.Int("samples", export.DefaultSamples, "write `N` evenly spaced rows; a map writes every step")
	flags.Float64Var(&accuracy.RelTol, "rtol", defaultRelTol, "relative tolerance `R` of each step")
	flags.Float64Var(&accuracy.AbsTol, "atol", 0, "absolute tolerance `A`; by default each state gets its own")
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(command.Context(), arguments[0])
		if err != nil {
			return err
		}
		if err := checkSimulateFlags(*samples, accuracy); err != nil {
			return err
		}
		if t.runs != "" && s.Runs > 0 { // a file's own wish is for the screen
			return a.simulateRuns(command, s, *samples)
		}
		var ending dynamics.Ending
		err = a.turns().Stream(command.Context(), a.output, func(ctx context.Context, w io.Writer) (err error) {
			ending, err = export.Trajectory(ctx, w, s, accuracy, *samples)
			return err
		})
		if err != nil {
			return failed(err)
		}
		return failed(a.explainEnding(s, ending))
	}
	return command
}

func (a *app) simulateRuns(command *cobra.Command, s scene.Scene, samples int) error {
	return a.answer(command, func(ctx context.Context, p *progress) (writer, error) {
		runs, err := a.study.Ensemble(ctx, s, samples, watch[*dynamics.Ensemble](p))
		return func() error {
			if summary := describe.Ensemble(s.Model, runs); summary != "" {
				a.say(summary)
			}
			return export.Ensemble(a.output, s.Model, runs)
		}, err
	})
}

func checkSimulateFlags(samples int, accuracy dynamics.Accuracy) error {
	switch {
	case samples < 2 || samples > mostSamples:
		return fmt.Errorf("--samples must be from 2 to 1e9, not %d", samples)
	case !(accuracy.RelTol >= tightestRelTol && accuracy.RelTol <= loosestRelTol):
		return fmt.Errorf("--rtol must be from %g to %g, not %g", tightestRelTol, loosestRelTol, accuracy.RelTol)
	case !(accuracy.AbsTol >= 0 && accuracy.AbsTol < largestAbsTol):
		return fmt.Errorf("--atol must be finite and not negative, not %g", accuracy.AbsTol)
	}
	return nil
}

// explainEnding says why the rows stop early. A collapse is a result; the rest are failures.
func (a *app) explainEnding(s scene.Scene, e dynamics.Ending) error {
	culprit := s.Model.States[e.Culprit].Name
	at := " at t = " + number.Short(e.Time, 9)
	if e.OutOfRange {
		return outOfRange(e.Stop, culprit, at)
	}
	switch e.Stop {
	case dynamics.StopCollapse:
		a.say("collapse: " + culprit + " reaches zero" + at + ", where the run ends")
	case dynamics.StopUnbounded:
		return errors.New("unbounded: " + culprit + " grows without limit, and the run ends" + at)
	case dynamics.StopUndefined:
		return errors.New("the equations have no finite value" + at + ", where the run ends")
	case dynamics.StopPiledUp:
		return errors.New(describe.Ending(e))
	case dynamics.StopBudget:
		return errors.New(describe.Ending(e) + "; shorten --time or loosen --rtol")
	}
	if warning := describe.Ending(e); warning != "" {
		a.say("warning: " + warning)
	}
	return nil
}

// outOfRange names our own limit as the reason for a run's end.
func outOfRange(stop dynamics.Stop, culprit, at string) error {
	if stop == dynamics.StopUnbounded {
		return errors.New("unbounded: " + culprit + " grows beyond the range of floating point" + at +
			", where the run ends")
	}
	return errors.New(culprit + " or its rate leaves the range of floating point" + at +
		", where the run ends; this is a limit of nullcline, not of the model")
}
