package cli

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

// lookFlags change how a scene is drawn. One that is not given leaves the file's wish alone.
type lookFlags struct {
	plots, window, frame, turn string
	pins                       []string
	log                        bool
	// logFlag tells --log=false from no --log. It is nil if the command has no such flag.
	logFlag *pflag.Flag
}

func (f *lookFlags) addLogFlag(command *cobra.Command) {
	command.Flags().BoolVar(&f.log, "log", false, "draw populations on logarithmic axes")
	f.logFlag = command.Flags().Lookup("log")
}

func (f *lookFlags) addSeriesFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(
		&f.plots,
		"plots",
		"",
		"draw time series in the `STYLE` dots (braille) or lines, or patches as heat",
	)
	flags.StringVar(&f.window, "window", "", "show the stretch of time `FROM:TO`")
	complete(command, "plots", scene.PlotsNames()...)
	complete(command, "window", "auto")
	f.addLogFlag(command)
}

func (f *lookFlags) addLookFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.frame, "frame", "", "the limits of the phase plane, across and up, as `0:1,0:0.5`")
	flags.StringVar(&f.turn, "turn", "", "turn and tilt three axes by `30,10` degrees")
	flags.StringArrayVar(&f.pins, "pin", nil, "also draw the picture at the values `a=1,x=0.5,time=80` (repeatable)")
	complete(command, "frame", "auto")
	complete(command, "turn")
	complete(command, "pin", "none")
	f.addSeriesFlags(command)
}

func (f *lookFlags) applyLookFlags(s scene.Scene) (scene.Scene, error) {
	if f.logFlag != nil && f.logFlag.Changed {
		s.Log = f.log
	}
	s = s.WithoutUnfitLimits() // the file's own, which other flags may have outdated
	for _, flag := range []struct {
		name, text string
		read       func(scene.Scene, string) (scene.Scene, error)
	}{
		{name: "--plots", text: f.plots, read: scene.Scene.ReadPlots},
		{name: "--window", text: f.window, read: scene.Scene.ReadWindow},
		{name: "--frame", text: f.frame, read: scene.Scene.ReadFrame},
		{name: "--turn", text: f.turn, read: scene.Scene.ReadTurn},
	} {
		if flag.text == "" {
			continue
		}
		next, err := flag.read(s, flag.text)
		if err != nil {
			return s, fmt.Errorf("%s: %w", flag.name, err)
		}
		s = next
	}
	return s, nil
}

func (f *lookFlags) applyPins(s scene.Scene) (scene.Scene, error) {
	if len(f.pins) == 0 {
		return s, nil
	}
	s, err := s.ReadPins(f.pins)
	if err != nil {
		return s, fmt.Errorf("--pin %w", err)
	}
	return s, nil
}
