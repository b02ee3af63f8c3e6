package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/suggest"
	"github.com/nullcline/nullcline/presets"
)

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check [PAPER | TARGET]",
		Short: "Check the numbers that a paper prints",
		Long: "Check the numbers that the built-in papers print, or that a model file states in lines like\n\n" +
			"  #: claim Table 2: at h=0.1, equilibrium (0.46, 0.20), eigenvalues -0.029 +/- 0.14i, stable focus\n" +
			"  #: claim Table 3: supercritical Hopf at h=0.1277\n" +
			"  #: claim Figure 4: at h=0.2, period 44.2",
		Example: "  nullcline check\n  nullcline check crime\n  nullcline check crime-yield/dataset2\n" +
			"  nullcline check my.ode --strict",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: a.completeTarget,
	}
	a.addJSONFlag(command)
	preset := command.Flags().String("preset", "", "check only the claims at the preset `NAME`")
	strict := command.Flags().Bool("strict", false, "exit with 1 if a claim differs, is undecided or is malformed")
	command.RunE = func(command *cobra.Command, arguments []string) error {
		papers, err := paper.All()
		switch {
		case err != nil:
		case len(arguments) == 1:
			papers, err = a.selectClaims(papers, arguments[0], *preset)
		case *preset != "":
			err = errors.New("--preset needs a model, as in: check my.ode --preset " + *preset)
		}
		if err != nil {
			return err
		}
		var results []paper.Result
		err = a.answer(command, func(ctx context.Context, _ *progress) (_ writer, err error) {
			results, err = a.study.Claims(ctx, a.catalog, papers)
			return func() error { return a.report().Claims(papers, results) }, err
		})
		wasChecked := err == nil || errors.Is(err, syscall.EPIPE) // a reader such as head does not lift the verdict
		if *strict && wasChecked {
			return failed(strictFault(results))
		}
		return err
	}
	return command
}

// strictFault says why the results do not bear the paper out, if they do not.
func strictFault(results []paper.Result) error {
	switch {
	case len(results) == 0:
		return errors.New("the strict check fails, as there is no claim to check")
	case slices.ContainsFunc(results, func(r paper.Result) bool { return !r.Verdict.Holds() }):
		return errors.New("the strict check fails. " + paper.Summary(results))
	}
	return nil
}

// selectClaims keeps the paper of a name, or the claims of the model or preset of that name.
func (a *app) selectClaims(papers []paper.Paper, name, preset string) ([]paper.Paper, error) {
	var names []string
	for _, p := range papers {
		names = append(names, p.Name)
	}
	if i := suggest.Index(name, names); i >= 0 {
		if preset != "" {
			return nil, fmt.Errorf("--preset needs a model, and %s is a paper", name)
		}
		return papers[i : i+1], nil
	}
	s, err := a.openTarget(name)
	switch {
	case errors.As(err, new(catalog.FileError)):
		return nil, failed(err)
	case err != nil && strings.ContainsAny(name, "/."):
		return nil, err
	case err != nil:
		return nil, suggest.Unknown("paper or model", name, append(names, presets.Names()...))
	}
	if preset != "" {
		if _, err := s.Model.Preset(preset); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Model.Name, err)
		}
	} else if namesPreset(name, s) {
		preset = s.Preset
	}
	if paper.HasOwn(s.Model) {
		return a.ownClaims(s, preset), nil
	}
	target := strings.TrimSuffix(s.Target+"/"+preset, "/")
	papers = slices.DeleteFunc(papers, func(p paper.Paper) bool { return !p.Covers(target) })
	for i := range papers {
		papers[i].Claims = slices.DeleteFunc(papers[i].Claims, func(c paper.Claim) bool { return !c.About(target) })
	}
	if len(papers) == 0 {
		a.say("none of the papers prints a number for " + target + ", and its file states none; " +
			"add lines such as\n" + paper.Example(s.Model))
	}
	return papers, nil
}

// namesPreset reports whether the name that opened a scene ends in its preset, and is not just a path that does.
func namesPreset(name string, s scene.Scene) bool {
	return name != s.Path && strings.HasSuffix(strings.ToLower(name), "/"+strings.ToLower(s.Preset))
}

// ownClaims returns the paper that a model file states, or the part of it that is at a preset.
func (a *app) ownClaims(s scene.Scene, preset string) []paper.Paper {
	for _, warning := range s.Model.Warnings {
		a.say("warning: " + warning)
	}
	own := paper.Own(s)
	if preset != "" {
		own = own.AtPreset(preset)
	}
	if len(own.Claims) == 0 {
		a.say(fmt.Sprintf("%s states no claim at the preset %s; such a claim says: at %[2]s", s.Model.Name, preset))
	}
	return []paper.Paper{own}
}
