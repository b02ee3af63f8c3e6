//go:build unix

package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/nullcline/nullcline/dynamics"
)

const (
	// referenceTolerance is about the tightest that double precision can meet.
	referenceTolerance = 1e-13
	// referenceAgreement is a tenth of the tolerance at which the programs are timed.
	referenceAgreement = 1e-9

	// Quicker jobs are repeated more. Each count is odd, so that its median is a measured time.
	longRepeats, autoRepeats, branchRepeats, shortRepeats = 7, 51, 101, 201
)

// longRun's reference is nullcline at referenceTolerance, which shortRun checks against SciPy.
func (b bench) longRun() ([]result, error) {
	reference, err := b.sample(200_000, dynamics.Accuracy{RelTol: referenceTolerance}, 1001)
	if err != nil {
		return nil, err
	}
	var table string
	ours, errOurs := median(longRepeats, func() (err error) {
		table, err = b.output(b.binary, "simulate", "crime-effort/dataset1", "--set", "r1=0.45",
			"--time", "200000", "--rtol", "1e-8", "--atol", "1e-10")
		return err
	})
	theirs, errTheirs := median(longRepeats, func() error {
		_, err := b.output("xppaut", "crime.ode", "-silent")
		return err
	})
	written, err := os.ReadFile(filepath.Join(b.folder, "output.dat"))
	return []result{
		{program: "nullcline", seconds: ours, relativeError: worst(numbers(table), reference)},
		{program: "XPPAUT, 83dp", seconds: theirs, relativeError: worst(numbers(string(written)), reference)},
	}, errors.Join(errOurs, errTheirs, err)
}

func (b bench) shortRun() ([]result, error) {
	var scipy struct {
		Reference []float64
		Runs      []struct {
			Method  string
			Seconds float64
			State   []float64
		}
	}
	output, err := b.output("/usr/bin/python3", "crime.py") // Debian's, which has SciPy
	if err == nil {
		err = json.Unmarshal([]byte(output), &scipy)
	}
	if err != nil {
		return nil, err
	}
	finalState := func(twoRows []float64) []float64 { return twoRows[len(twoRows)/2:] }
	tight, err := b.sample(200, dynamics.Accuracy{RelTol: referenceTolerance}, 2)
	if err != nil || worst(finalState(tight), scipy.Reference) > referenceAgreement {
		return nil, errors.Join(errors.New("the two tight references disagree"), err)
	}
	var rows []float64
	ours, err := median(shortRepeats, func() (err error) {
		rows, err = b.sample(200, dynamics.Accuracy{RelTol: 1e-8, AbsTol: 1e-10}, 2)
		return err
	})
	results := []result{{program: "nullcline", seconds: ours, relativeError: worst(finalState(rows), scipy.Reference)}}
	for _, r := range scipy.Runs {
		results = append(results, result{
			program: "SciPy, " + r.Method, seconds: r.Seconds, relativeError: worst(r.State, scipy.Reference),
		})
	}
	return results, err
}

// branch follows coexistence in r1 from 0.75 down to 0. Its reference comes from SymPy and SciPy, to 10 digits.
func (b bench) branch() ([]result, error) {
	reference := []float64{0.2767281544, 0.5115037576}
	ctx := context.Background()
	v := b.model.Default.Values
	sweep := dynamics.Sweep{Range: dynamics.Range{Max: 0.76}}
	found, err := b.model.Equilibria(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	var results []result
	for _, way := range []struct {
		name   string
		follow func() (*dynamics.Diagram, error)
	}{
		{"nullcline", func() (*dynamics.Diagram, error) {
			return b.model.FollowBranch(ctx, v, sweep, found.Points[0])
		}},
		{"nullcline, finding all three branches", func() (*dynamics.Diagram, error) {
			return b.model.Bifurcations(ctx, v, sweep)
		}},
	} {
		var d *dynamics.Diagram
		seconds, err := median(branchRepeats, func() (err error) {
			d, err = way.follow()
			return err
		})
		if err != nil {
			return nil, err
		}
		var values []float64
		for _, p := range d.Points {
			values = append(values, p.Value)
		}
		results = append(results, result{program: way.name, seconds: seconds, relativeError: worst(values, reference)})
	}
	seconds, values, err := b.runAUTO()
	auto := result{program: "AUTO-07p, whole process", seconds: seconds, relativeError: worst(values, reference)}
	return append(results, auto), err
}

func (b bench) runAUTO() (seconds float64, hopfs []float64, err error) {
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	arguments := append([]string{"-O2", "-fopenmp", "crime.f90", "-o", "auto"}, objects...)
	if _, err := b.output("gfortran", arguments...); err != nil {
		return 0, nil, err
	}
	if err := os.Rename(filepath.Join(b.folder, "c.crime"), filepath.Join(b.folder, "fort.2")); err != nil {
		return 0, nil, err
	}
	seconds, err = median(autoRepeats, func() error {
		_, err := b.output("./auto")
		return err
	})
	if err != nil {
		return 0, nil, err
	}
	// In fort.7, a row of type 3 is a Hopf point.
	table, err := os.ReadFile(filepath.Join(b.folder, "fort.7"))
	for _, match := range regexp.MustCompile(`(?m)^\s*1\s+-?\d+\s+3\s+\d+\s+(\S+)`).FindAllSubmatch(table, -1) {
		value, _ := strconv.ParseFloat(string(match[1]), 64)
		hopfs = append(hopfs, value)
	}
	slices.Sort(hopfs)
	return seconds, hopfs, err
}
