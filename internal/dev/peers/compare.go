//go:build unix

package main

import (
	"fmt"
	"slices"
	"time"
)

// rounds is how often two programs take turns, so that a busy spell slows both. It is odd, so that a median is
// a measured value.
const rounds = 7

// side is one program's way to do a job.
type side struct {
	// seconds measures it once.
	seconds       func() (float64, error)
	relativeError float64
}

// comparison is the same job done by nullcline and by a peer.
type comparison struct {
	job, peer    string
	ours, theirs side
}

const tableHead = "| job | peer | nullcline's time, error | the peer's | nullcline is faster by (range) |\n" +
	"|---|---|---|---|---|"

// row times both sides by turns, and gives the median of the rounds' ratios with their range.
func (c comparison) row() (string, error) {
	var ours, theirs, ratios []float64
	for range rounds {
		our, err := c.ours.seconds()
		if err != nil {
			return "", err
		}
		their, err := c.theirs.seconds()
		if err != nil {
			return "", err
		}
		ours = append(ours, our)
		theirs = append(theirs, their)
		ratios = append(ratios, their/our)
	}
	return fmt.Sprintf("| %s | %s | %.4g ms, %.1e | %.4g ms, %.1e | %.1f (%.1f to %.1f) |", c.job, c.peer,
		1000*median(ours), c.ours.relativeError, 1000*median(theirs), c.theirs.relativeError,
		median(ratios), slices.Min(ratios), slices.Max(ratios)), nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// timed returns a measurement of the median time that some work takes.
func timed(repeats int, work func() error) func() (float64, error) {
	return func() (float64, error) {
		times := make([]float64, repeats)
		for i := range times {
			begin := time.Now()
			if err := work(); err != nil {
				return 0, err
			}
			times[i] = time.Since(begin).Seconds()
		}
		return median(times), nil
	}
}

// process returns the work of running a program from start to end.
func (b bench) process(program string, arguments ...string) func() error {
	return func() error {
		_, err := b.output(program, arguments...)
		return err
	}
}
