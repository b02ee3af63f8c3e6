package scene

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	// UsualRuns know a share to within 0.1, and come within a moment.
	UsualRuns = 100
	// MostRuns is the limit of dynamics, checked here too so that the message can name the flag.
	MostRuns = 100_000
)

// ReadSeed takes a whole number, which chooses the noise.
func (s Scene) ReadSeed(text string) (Scene, error) {
	seed, err := s.parseSeed(text)
	if err != nil {
		return s, err
	}
	s.Values.Seed = seed
	return s, nil
}

func (s Scene) parseSeed(text string) (uint64, error) {
	if err := s.needNoise(); err != nil {
		return 0, err
	}
	seed, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 up", text)
	}
	return seed, nil
}

func seedText(seed uint64) string { return strconv.FormatUint(seed, 10) }

// ReadRuns takes the size of an ensemble. 1 or 0 is a single run.
func (s Scene) ReadRuns(text string) (Scene, error) {
	if err := s.needNoise(); err != nil {
		return s, err
	}
	runs, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || runs < 0 || runs > MostRuns {
		return s, fmt.Errorf("%q is not a whole number from 1 to %d", text, MostRuns)
	}
	s.Runs = runs
	if runs == 1 {
		s.Runs = 0
	}
	return s, nil
}

func (s Scene) needNoise() error {
	if s.Model.Noisy {
		return nil
	}
	return fmt.Errorf("%s has no noise, so all its runs are the same; noise comes from wiener, ran or normal",
		s.Model.Name)
}
