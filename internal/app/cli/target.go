package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// target holds the flags that turn TARGET into a scene.
type target struct {
	*app
	set, start, vary               []string
	time, preset, view, axes, show string
	lookFlags
	noiseFlags
	dataFlags
}

// targetCommand returns a command that takes a TARGET and the flags that change its values.
func (a *app) targetCommand(use, short, example string) (*cobra.Command, *target) {
	t := &target{app: a}
	command := &cobra.Command{Use: use, Short: short, Example: example, ValidArgsFunction: a.completeTarget}
	command.Args = func(_ *cobra.Command, arguments []string) error {
		if len(arguments) != 1 {
			return fmt.Errorf("%s takes one TARGET (MODEL, MODEL/PRESET, an .ode file or -), not %d; for example:\n%s",
				command.Name(), len(arguments), example)
		}
		return nil
	}
	flags := command.Flags()
	flags.StringArrayVar(&t.set, "set", nil, "set parameters, as `a=1,b=2` (repeatable)")
	flags.StringArrayVar(&t.start, "init", nil, "set start values, as `x=0.5` (repeatable)")
	flags.StringVar(&t.time, "time", "", "run for a time span of `T`")
	flags.StringVar(&t.preset, "preset", "", "start from the preset `NAME`")
	return command, t
}

func (t *target) addVaryFlag(command *cobra.Command, usage string) {
	command.Flags().StringArrayVar(&t.vary, "vary", nil, usage)
}

func (t *target) addViewFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&t.view, "view", "", "show the view `NAME`: "+strings.Join(scene.ViewNames(), ", "))
	flags.StringVar(&t.axes, "axes", "", "plot the states `x,y`, or x,y,z in three dimensions")
	flags.StringVar(&t.show, "show", "",
		"show the `OVERLAY` basins or portrait (phase plane), or peaks (orbit diagram of a flow); join with +")
	t.addVaryFlag(command, "the parameter of a diagram, as `h=0:0.2` or h; twice for regimes")
	complete(command, "view", scene.ViewNames()...)
	complete(command, "show", scene.OverlayNames()...)
	t.addLookFlags(command)
	t.addNoiseFlags(command)
	t.addDataFlags(command)
	t.addFitFlags(command)
}

// completeTarget offers the models, and a model's presets once its whole name is typed.
func (a *app) completeTarget(_ *cobra.Command, arguments []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(arguments) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var targets []string
	for _, name := range a.catalog.Names() {
		s, err := a.catalog.Open(name)
		if err != nil {
			continue
		}
		targets = append(targets, name)
		if len(typed) >= len(name) {
			for _, p := range s.Model.Presets {
				targets = append(targets, name+"/"+p.Name)
			}
		}
	}
	targets = slices.DeleteFunc(targets, func(name string) bool { return !strings.HasPrefix(name, typed) })
	return targets, cobra.ShellCompDirectiveDefault
}

// open resolves the target and applies the flags.
func (t *target) open(ctx context.Context, name string) (scene.Scene, error) {
	s, err := t.openTarget(name)
	if errors.As(err, new(catalog.FileError)) {
		return s, failed(err)
	}
	if err != nil {
		return s, err
	}
	applyData := func(s scene.Scene) (scene.Scene, error) { return t.applyData(ctx, s) }
	// In this order, since a preset resets the values, data the time span, and a range is checked against them.
	steps := []func(scene.Scene) (scene.Scene, error){
		t.applyPreset, applyData, t.applyValues, t.applyNoiseFlags,
		t.applyVary, t.applyView, t.applyShow, t.applyAxes, t.applyLookFlags, t.applyPins,
	}
	for _, apply := range steps {
		s, err = apply(s)
		if err != nil {
			return s, err
		}
	}
	return s, nil
}

// openAloud is open for commands that print, and so can show the file's warnings.
func (t *target) openAloud(ctx context.Context, name string) (scene.Scene, error) {
	s, err := t.open(ctx, name)
	if err == nil {
		t.sayWarnings(s)
	}
	return s, err
}

func (t *target) sayWarnings(s scene.Scene) {
	for _, warning := range s.Model.Warnings {
		t.say("warning: " + warning)
	}
	if fault := s.DataFault(); fault != nil {
		t.say("warning: " + fault.Error())
	}
}

// needVary checks that --vary was given count times, which is once or twice.
func (t *target) needVary(command *cobra.Command, count int) error {
	if len(t.vary) == count {
		return nil
	}
	times := "once"
	if count == 2 {
		times = "twice"
	}
	return fmt.Errorf("%s takes --vary %s; for example:\n%s", command.Name(), times, command.Example)
}
