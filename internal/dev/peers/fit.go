//go:build unix

package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

const (
	// The simulated counts cover two cycles, with about the scatter of real ones.
	simulatedYears = 21
	simulatedNoise = 0.15
	// guessError puts each value of SciPy's start this share from the optimum, by turns above and below.
	guessError = 0.1
	// fitRepeats makes a round last about as long as SciPy's.
	fitRepeats = 11
)

// counts is what fit.py reads. The times begin at zero.
type counts struct{ Times, Prey, Predator, Guess []float64 }

// scipyFit is what fit.py prints.
type scipyFit struct{ Seconds, RSS float64 }

// fit compares our whole search, from all ones, with one local fit by SciPy from near the optimum.
// The errors are those of the RSS, beside the lower of the two.
func (b bench) fit() ([]comparison, error) {
	m, err := presets.Load("lotka-volterra")
	if err != nil {
		return nil, err
	}
	c, err := b.counts(m)
	if err != nil {
		return nil, err
	}
	data := []dynamics.Observed{{Times: c.Times, Values: c.Prey}, {Series: 1, Times: c.Times, Values: c.Predator}}
	var found *dynamics.Fit
	search := func(m *dynamics.Model) (err error) {
		ones := dynamics.Values{Parameters: []float64{1, 1, 1, 1}, Start: []float64{1, 1}, Time: 1}
		found, err = m.Fit(context.Background(), ones, data, dynamics.FitOptions{})
		return err
	}
	if err := search(m); err != nil {
		return nil, err
	}
	for i, value := range slices.Concat(found.Values.Parameters, found.Values.Start) {
		c.Guess = append(c.Guess, value*(1+guessError*math.Pow(-1, float64(i))))
	}
	peer, err := b.scipyFit(c)
	if err != nil {
		return nil, err
	}
	least := min(found.RSS, peer.RSS)
	cached := comparison{
		job:  "whole search against one local fit, in process, kernel cached",
		peer: "SciPy, least_squares over odeint",
		ours: side{timed(fitRepeats, func() error { return search(m) }), found.RSS/least - 1},
		theirs: side{relativeError: peer.RSS/least - 1, seconds: func() (float64, error) {
			run, err := b.scipyFit(c)
			return run.Seconds, err
		}},
	}
	fresh := cached
	fresh.job = "the same, with the model read anew"
	fresh.ours.seconds = timed(fitRepeats, func() error {
		again, err := dynamics.Parse(m.Name, []byte(m.Text()))
		if err != nil {
			return err
		}
		return search(again)
	})
	return []comparison{cached, fresh}, nil
}

func (b bench) scipyFit(c counts) (run scipyFit, err error) {
	job, err := json.Marshal(c)
	if err != nil {
		return run, err
	}
	if err := os.WriteFile(filepath.Join(b.folder, "counts.json"), job, 0o600); err != nil {
		return run, err
	}
	output, err := b.output("/usr/bin/python3", "fit.py")
	if err == nil {
		err = json.Unmarshal([]byte(output), &run)
	}
	return run, err
}

func (b bench) counts(m *dynamics.Model) (counts, error) {
	if b.data != "" {
		return readCounts(b.data)
	}
	var c counts
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // repeatable on purpose
	v := dynamics.Values{
		Parameters: []float64{0.5, 0.025, 0.025, 0.9},
		Start:      []float64{30, 5},
		Time:       simulatedYears - 1,
	}
	_, err := m.Sample(
		context.Background(),
		v,
		dynamics.Accuracy{},
		simulatedYears,
		func(t float64, x []float64) error {
			c.Times = append(c.Times, t)
			c.Prey = append(c.Prey, x[0]*math.Exp(simulatedNoise*random.NormFloat64()))
			c.Predator = append(c.Predator, x[1]*math.Exp(simulatedNoise*random.NormFloat64()))
			return nil
		},
	)
	return c, err
}

// readCounts reads a header, and then rows of the year, the lynx and the hares.
func readCounts(path string) (c counts, err error) {
	file, err := os.Open(path)
	if err != nil {
		return c, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comment = '#'
	reader.FieldsPerRecord = 3
	reader.TrimLeadingSpace = true
	rows, err := reader.ReadAll()
	if err != nil {
		return c, err
	}
	if len(rows) < 2 {
		return c, fmt.Errorf("%s has no counts", path)
	}
	first, _ := strconv.ParseFloat(rows[1][0], 64) // the loop reports an error
	for _, row := range rows[1:] {
		year, errYear := strconv.ParseFloat(row[0], 64)
		lynx, errLynx := strconv.ParseFloat(row[1], 64)
		hares, errHares := strconv.ParseFloat(row[2], 64)
		if err := errors.Join(errYear, errLynx, errHares); err != nil {
			return c, err
		}
		c.Times = append(c.Times, year-first)
		c.Prey = append(c.Prey, hares)
		c.Predator = append(c.Predator, lynx)
	}
	return c, nil
}
