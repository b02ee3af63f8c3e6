package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

// noiseFlags choose the runs of a noisy model. One that is not given leaves the file's wish alone.
type noiseFlags struct{ seed, runs string }

func (f *noiseFlags) addNoiseFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.seed, "seed", "", "draw a model's noise from the seed `N`; the same seed gives the same run")
	flags.StringVar(&f.runs, "runs", "", "sum up `N` runs of a noisy model by their median and band")
	complete(command, "seed")
	complete(command, "runs")
}

func (f *noiseFlags) applyNoiseFlags(s scene.Scene) (scene.Scene, error) {
	var err error
	if f.seed != "" {
		s, err = s.ReadSeed(f.seed)
		if err != nil {
			return s, fmt.Errorf("--seed: %w", err)
		}
	}
	if f.runs != "" {
		s, err = s.ReadRuns(f.runs)
		if err != nil {
			return s, fmt.Errorf("--runs: %w", err)
		}
	}
	return s, nil
}
