package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
)

func (a *app) analyzeCommand() *cobra.Command {
	command, t := a.targetCommand("analyze TARGET", "Find and classify the equilibria, and judge the run",
		"  nullcline analyze refuge-constant/focus --set h=0.12")
	a.addJSONFlag(command)
	t.addSeriesFlags(command)
	t.addNoiseFlags(command)
	t.addDataFlags(command)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openAloud(command.Context(), arguments[0])
		if err != nil {
			return err
		}
		if t.plots == "" {
			s.Lines = true // they survive a pipe and a font without braille
		}
		s.Pins = nil // the report is of one run
		return a.answer(command, func(ctx context.Context, p *progress) (writer, error) {
			var runs *dynamics.Ensemble
			if s.Runs > 0 {
				runs, err = a.study.Ensemble(ctx, s, 0, watch[*dynamics.Ensemble](p))
				if err != nil {
					return nil, err
				}
			}
			run, err := compose.NewRun(ctx, a.study, s, nil)
			if err != nil {
				return nil, err
			}
			if run.MisfitFault != nil {
				return nil, run.MisfitFault
			}
			outcome, err := a.study.Outcome(ctx, s)
			return func() error { return a.report().Analysis(run, outcome, runs) }, err
		})
	}
	return command
}
