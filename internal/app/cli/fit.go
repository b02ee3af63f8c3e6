package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

func (a *app) fitCommand() *cobra.Command {
	command, t := a.targetCommand("fit TARGET --data FILE", "Fit the parameters and the start to observations",
		"  nullcline fit rosenzweig-macarthur --data sample\n"+
			"  nullcline fit lotka-volterra --data pelts.csv --map x=Hare,y=Lynx --scale log")
	a.addJSONFlag(command)
	t.addSeriesFlags(command)
	t.addDataFlags(command)
	t.addFitFlags(command)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.open(command.Context(), arguments[0])
		switch {
		case err != nil:
			return err
		case s.DataFault() != nil:
			return failed(s.DataFault())
		case s.Observed() == nil:
			return fmt.Errorf("fit needs --data FILE; for example:\n%s", command.Example)
		}
		t.sayWarnings(s)
		if t.plots == "" {
			s.Lines = true // they survive a pipe and a font without braille
		}
		s.Pins = nil
		return a.answer(command, func(ctx context.Context, _ *progress) (writer, error) {
			fit, err := a.study.Fit(ctx, s, nil)
			if err != nil {
				return nil, err
			}
			run, err := compose.NewRun(ctx, a.study, s.WithFitted(fit.Values), nil)
			return func() error { return a.report().Fit(fit, run) }, err
		})
	}
	return command
}

// sayDoubts warns of what is wrong with a fit whose report is not printed.
func (a *app) sayDoubts(s scene.Scene, fit *dynamics.Fit) {
	if !fit.Converged {
		a.say("warning: " + describe.Fit(s, fit))
	}
	for _, note := range describe.FitNotes(s, fit) {
		a.say("note: " + note)
	}
}
