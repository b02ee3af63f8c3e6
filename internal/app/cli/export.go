package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func (a *app) exportCommand() *cobra.Command {
	command, t := a.targetCommand("export TARGET -o FILE",
		"Save a view as .svg, .png, .pdf or .csv, or the state as .ode",
		"  nullcline export refuge-constant/focus -o focus.pdf\n"+
			"  nullcline export crime-effort --view bifurcation --vary eps1=0.85:1.05 -o eps1.svg")
	t.addViewFlags(command)
	path := command.Flags().StringP("output", "o", "", "write to `FILE`; its ending sets the format")
	precise := command.Flags().Bool("precise", false, preciseUsage)
	fits := command.Flags().Bool("fit", false, "fit the model to its data first, and save the result")
	force := command.Flags().BoolP("force", "f", false, "overwrite the file if it exists, unless it is read-only")
	command.RunE = func(command *cobra.Command, arguments []string) error {
		if *path == "" {
			return errors.New("export needs -o FILE, ending in one of " + strings.Join(export.Endings(), " "))
		}
		if err := export.CheckEnding(*path); err != nil {
			return err
		}
		s, err := t.openAloud(command.Context(), arguments[0])
		if err != nil {
			return err
		}
		if *fits && s.Observed() == nil {
			return errors.New("--fit needs --data FILE")
		}
		if t.view == "" && len(t.vary) > 0 {
			s.View = [...]scene.View{1: scene.Bifurcation, 2: scene.Regimes}[len(t.vary)]
		}
		err = a.compute(command, func(ctx context.Context, _ *progress) error {
			job := export.Job{Study: a.study, Scene: s, Precise: *precise}
			if *fits {
				job.Fit, err = a.study.Fit(ctx, s, nil)
				if err != nil {
					return err
				}
				job.Scene = s.WithFitted(job.Fit.Values)
				t.sayDoubts(job.Scene, job.Fit)
			}
			return job.Save(ctx, *path, *force)
		})
		if missing, ok := errors.AsType[export.MissingGlyphsError](err); ok {
			a.say("warning: " + missing.Error())
			return nil
		}
		if errors.Is(err, fs.ErrExist) {
			return failed(fmt.Errorf("%s already exists; add --force to overwrite it", *path))
		}
		return err
	}
	return command
}
