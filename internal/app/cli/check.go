package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/words/suggest"
	"github.com/nullcline/nullcline/presets"
)

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:               "check [PAPER | MODEL | MODEL/PRESET]",
		Short:             "Check the numbers that the papers print",
		Example:           "  nullcline check\n  nullcline check crime\n  nullcline check crime-yield/dataset2",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: a.completeTarget,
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
		return a.answer(command, func(ctx context.Context, _ *progress) (writer, error) {
			results, err := a.study.Claims(ctx, a.catalog, papers)
			return func() error { return a.report().Claims(papers, results) }, err
		})
	}
	return command
}

// selectClaims keeps the paper of a name, or the claims about the model or preset of that name.
func (a *app) selectClaims(papers []paper.Paper, name string) ([]paper.Paper, error) {
	var names []string
	for _, p := range papers {
		names = append(names, p.Name)
	}
	if i := suggest.Index(name, names); i >= 0 {
		return papers[i : i+1], nil
	}
	if _, err := a.catalog.Open(name); err != nil {
		if strings.ContainsAny(name, "/.") {
			return nil, err
		}
		return nil, suggest.Unknown("paper or model", name, append(names, presets.Names()...))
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
