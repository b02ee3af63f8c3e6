package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/observed"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// dataFlags name observations, and say how to read and fit them. One that is not given leaves the file's wish alone.
type dataFlags struct {
	data, timeColumn, scale   string
	columns, where, free, fix []string
}

func (f *dataFlags) addDataFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.data, "data", "", "compare with the observations in `FILE`; sample is a simulated one")
	flags.StringArrayVar(&f.columns, "map", nil, "say which column holds which state, as `x=Hare,y=Lynx` (repeatable)")
	flags.StringVar(&f.timeColumn, "time-column", "", "take the times from the column `NAME`")
	flags.StringArrayVar(&f.where, "where", nil, "keep only some rows, as `Treatment=A` (repeatable)")
	flags.StringVar(&f.scale, "scale", "", "measure the misfit on the `SCALE` linear (the default) or log")
	complete(command, "scale", scene.ScaleNames()...)
}

func (f *dataFlags) addFitFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.free, "free", nil, "fit only these parameters and starts, as `a,b,x`; by default all")
	flags.StringArrayVar(&f.fix, "fix", nil, "keep these parameters and starts at their values, as `K,x`")
}

// applyData reads the data, and makes the run span them unless they are the model file's own.
func (t *target) applyData(ctx context.Context, s scene.Scene) (scene.Scene, error) {
	own := s.Source
	if t.data != "" && t.data != own.File {
		s = s.WithSource(scene.DataSource{}) // the old file's columns say nothing of the new one's
	}
	given := []struct{ flag, value string }{
		{"data", t.data},
		{"map", strings.Join(t.columns, ",")},
		{"time-column", t.timeColumn},
		{"where", strings.Join(t.where, ",")},
		{"scale", t.scale},
		{"free", strings.Join(t.free, ",")},
		{"fix", strings.Join(t.fix, ",")},
	}
	for _, it := range given {
		if it.value == "" {
			continue
		}
		var err error
		s, err = s.ReadDataSetting(it.flag, it.value)
		if err != nil {
			return s, withFlagName("--"+it.flag, err)
		}
	}
	if s.Source.File == "" && t.data == "" && s.Source != own {
		return s, errors.New("--map, --time-column and --where need --data FILE")
	}
	s = t.loadData(ctx, s)
	if s.Source == own {
		return s, nil
	}
	return s.OverData(), failed(s.DataFault())
}

func withFlagName(flag string, err error) error {
	if strings.HasPrefix(err.Error(), flag) {
		return err
	}
	return fmt.Errorf("%s: %w", flag, err)
}

// loadData also reads what only a person may name: standard input, or a pipe of the shell's.
func (t *target) loadData(ctx context.Context, s scene.Scene) scene.Scene {
	if !s.AwaitsData() || t.data == "" {
		return t.catalog.LoadData(s)
	}
	if t.data == scene.PipedData {
		return s.WithContents(t.readPipedData(ctx))
	}
	if t.visit == nil && isPipe(t.data) {
		return s.WithContents(observed.Load(t.data))
	}
	return t.catalog.LoadData(s)
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&os.ModeNamedPipe != 0
}

func (t *target) readPipedData(ctx context.Context) ([]byte, error) {
	switch {
	case t.piped.Model != nil:
		return nil, errors.New("standard input cannot hold both the model and the data")
	case t.inputIsTerminal:
		return nil, errors.New("--data - reads standard input, which is a terminal; redirect a file to it")
	}
	return t.readInput(ctx, observed.MaxBytes)
}
