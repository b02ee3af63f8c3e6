package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/suggest"
	"github.com/nullcline/nullcline/tui"
)

func (a *app) exploreCommand() *cobra.Command {
	command, t := a.targetCommand("nullcline [TARGET]", "Explore predator-prey dynamics in the terminal",
		"  nullcline\n  nullcline refuge-constant/focus --set h=0.12\n  nullcline my.ode")
	command.Long = "Explore predator-prey dynamics in the terminal.\n\n" +
		"TARGET is MODEL, MODEL/PRESET, the path of an XPPAUT .ode file, or - for one on standard input.\n" +
		"Without one, a picker opens."
	t.addViewFlags(command)
	command.Args = func(_ *cobra.Command, arguments []string) error {
		if len(arguments) == 0 {
			return nil
		}
		if err := a.mistypedCommand(command, arguments); err != nil {
			return err
		}
		if len(arguments) > 1 {
			const hint = "a command goes first, and values go in --set"
			return fmt.Errorf("unexpected %q after the target; %s", arguments[1], hint)
		}
		return nil
	}
	command.RunE = func(command *cobra.Command, arguments []string) error {
		s, err := t.openIfGiven(command, arguments)
		if err != nil {
			return err
		}
		return a.explore(command.Context(), tui.Options{Scene: s})
	}
	return command
}

// mistypedCommand returns an error if the first argument looks more like a command than a model.
func (a *app) mistypedCommand(root *cobra.Command, arguments []string) error {
	word := arguments[0]
	if word == catalog.Typed || strings.ContainsAny(word, `./\`) {
		return nil
	}
	if _, err := a.catalog.Open(word); err == nil || errors.As(err, new(catalog.FileError)) {
		return nil
	}
	if a.visit != nil && (word == "export" || word == "serve") {
		return fmt.Errorf("%s is not available over SSH; simulate writes CSV that you can redirect", word)
	}
	var commands []string
	for _, c := range root.Commands() {
		commands = append(commands, c.Name())
	}
	nearest := suggest.Nearest(word, append(a.catalog.Names(), commands...))
	if len(arguments) > 1 || suggest.Index(nearest, commands) >= 0 {
		return suggest.Unknown("command", word, commands)
	}
	return nil
}

func (t *target) openIfGiven(command *cobra.Command, arguments []string) (scene.Scene, error) {
	if t.data == scene.PipedData {
		return scene.Scene{}, errors.New("the explorer's keys take up standard input, so --data must name a file")
	}
	if len(arguments) == 1 {
		return t.open(command.Context(), arguments[0])
	}
	sceneFlags := []string{
		"set", "init", "time", "preset", "view", "vary", "axes", "show",
		"plots", "window", "log", "frame", "turn", "pin",
		"seed", "runs", "data", "map", "time-column", "where", "scale", "free", "fix",
	}
	for _, flag := range sceneFlags {
		if command.Flags().Changed(flag) {
			return scene.Scene{}, fmt.Errorf("--%s needs a TARGET, such as refuge-constant/focus", flag)
		}
	}
	return scene.Scene{}, nil
}

func (a *app) needTerminal() error {
	if a.interactive {
		return nil
	}
	if a.piped.Model != nil && a.styled {
		return a.useControllingTerminal()
	}
	hint := "for a pipe or a script use analyze or simulate (see --help)"
	if a.visit != nil {
		hint = "connect with ssh -t, or give a command such as list or analyze"
	}
	return failed(errors.New("the explorer needs a terminal; " + hint))
}

// explore runs the explorer, then prints the command that reopens its last state.
func (a *app) explore(ctx context.Context, options tui.Options) error {
	if err := a.needTerminal(); err != nil {
		return err
	}
	options.Catalog = a.catalog
	options.Study = a.study
	options.Input, options.Output = a.input, a.output
	options.Terminal = a.terminal
	options.Command = a.command
	options.Visit = a.visit
	last, err := tui.Run(ctx, options)
	if last.Model != nil {
		fmt.Fprintln(a.output, a.reopening(last))
	}
	return failed(err)
}
