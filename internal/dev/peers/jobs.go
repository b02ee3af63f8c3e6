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

// longRun's reference is nullcline at a tolerance of 1e-13, which shortRun checks against SciPy.
func (b bench) longRun() ([]side, error) {
	reference, err := b.sample(200_000, dynamics.Accuracy{RelTol: 1e-13}, 1001)
	if err != nil {
		return nil, err
	}
	var table string
	ours, errOurs := median(7, func() (err error) {
		table, err = b.output(b.binary, "simulate", "crime-effort/dataset1", "--set", "r1=0.45", "--time", "200000", "--rtol", "1e-8", "--atol", "1e-10")
		return err
	})
	theirs, errTheirs := median(7, func() error {
		_, err := b.output("xppaut", "crime.ode", "-silent")
		return err
	})
	written, err := os.ReadFile(filepath.Join(b.folder, "output.dat"))
	return []side{{"nullcline", ours, worst(numbers(table), reference)}, {"XPPAUT, 83dp", theirs, worst(numbers(string(written)), reference)}}, errors.Join(errOurs, errTheirs, err)
}

func (b bench) shortRun() ([]side, error) {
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
	if tight, err := b.sample(200, dynamics.Accuracy{RelTol: 1e-13}, 2); err != nil || worst(tight[3:], scipy.Reference) > 1e-9 {
		return nil, errors.Join(errors.New("the two tight references disagree"), err)
	}
	var rows []float64
	ours, err := median(201, func() (err error) {
		rows, err = b.sample(200, dynamics.Accuracy{RelTol: 1e-8, AbsTol: 1e-10}, 2)
		return err
	})
	sides := []side{{"nullcline", ours, worst(rows[3:], scipy.Reference)}}
	for _, r := range scipy.Runs {
		sides = append(sides, side{"SciPy, " + r.Method, r.Seconds, worst(r.State, scipy.Reference)})
	}
	return sides, err
}

// branch follows coexistence in r1 from 0.75 down to 0. Its reference comes from SymPy and SciPy, to 10 digits.
func (b bench) branch() ([]side, error) {
	reference := []float64{0.2767281544, 0.5115037576}
	ctx, v, sweep := context.Background(), b.model.Default.Values, dynamics.Sweep{Range: dynamics.Range{Max: 0.76}}
	found, err := b.model.Equilibria(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	var sides []side
	for _, way := range []struct {
		name   string
		follow func() (*dynamics.Diagram, error)
	}{
		{"nullcline", func() (*dynamics.Diagram, error) { return b.model.FollowBranch(ctx, v, sweep, found.Points[0]) }},
		{"nullcline, finding all three branches", func() (*dynamics.Diagram, error) { return b.model.Bifurcations(ctx, v, sweep) }},
	} {
		var d *dynamics.Diagram
		seconds, err := median(101, func() (err error) {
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
		sides = append(sides, side{way.name, seconds, worst(values, reference)})
	}
	seconds, values, err := b.runAUTO()
	return append(sides, side{"AUTO-07p, whole process", seconds, worst(values, reference)}), err
}

func (b bench) runAUTO() (seconds float64, hopfs []float64, err error) {
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	if _, err = b.output("gfortran", append([]string{"-O2", "-fopenmp", "crime.f90", "-o", "auto"}, objects...)...); err != nil {
		return 0, nil, err
	}
	if err = os.Rename(filepath.Join(b.folder, "c.crime"), filepath.Join(b.folder, "fort.2")); err != nil {
		return 0, nil, err
	}
	if seconds, err = median(51, func() error {
		_, err := b.output("./auto")
		return err
	}); err != nil {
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
