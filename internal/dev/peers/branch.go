//go:build unix

package main

import (
	"bytes"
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

// These make a round last about a tenth of a second.
const (
	processRepeats = 15
	branchRepeats  = 101
)

// hopfError judges the Hopf points of coexistence in r1. Its reference comes from SymPy and SciPy, to 10 digits.
func hopfError(values []float64) float64 {
	return worst(slices.Sorted(slices.Values(values)), []float64{0.2767281544, 0.5115037576})
}

// branch follows coexistence in r1 from 0.75 down to 0. It compares process with process, and then the
// continuation alone: ours in process, and AUTO's as its time beyond that of a run that stops at the start.
func (b bench) branch() ([]comparison, error) {
	auto, idle, errAUTO := b.autoRuns()
	command, errCommand := b.branchCommand()
	call, errCall := b.branchCall()
	net := func() (float64, error) {
		whole, errWhole := auto.seconds()
		overhead, errOverhead := idle.seconds()
		return whole - overhead, errors.Join(errWhole, errOverhead)
	}
	return []comparison{
		{job: "whole process: our three branches, its one", peer: "AUTO-07p", ours: command, theirs: auto},
		{job: "one branch, continuation alone", peer: "AUTO-07p", ours: call, theirs: side{net, auto.relativeError}},
	}, errors.Join(errAUTO, errCommand, errCall)
}

func (b bench) branchCommand() (side, error) {
	arguments := []string{"bifurcate", "crime-effort/dataset1", "--vary", "r1=0:0.76", "--json"}
	output, err := b.output(b.binary, arguments...)
	if err != nil {
		return side{}, err
	}
	var report struct{ Points []struct{ Value float64 } }
	err = json.Unmarshal([]byte(output), &report)
	var values []float64
	for _, p := range report.Points {
		values = append(values, p.Value)
	}
	return side{timed(processRepeats, b.process(b.binary, arguments...)), hopfError(values)}, err
}

func (b bench) branchCall() (side, error) {
	ctx := context.Background()
	v := b.model.Default.Values
	found, err := b.model.Equilibria(ctx, v, nil)
	if err != nil {
		return side{}, err
	}
	var d *dynamics.Diagram
	follow := func() (err error) {
		d, err = b.model.FollowBranch(ctx, v, dynamics.Sweep{Range: dynamics.Range{Max: 0.76}}, found.Points[0])
		return err
	}
	if err := follow(); err != nil {
		return side{}, err
	}
	var values []float64
	for _, p := range d.Points {
		values = append(values, p.Value)
	}
	return side{timed(branchRepeats, follow), hopfError(values)}, nil
}

// autoRuns compiles AUTO's program. It returns a run of the whole branch, and one that ends at its first point.
func (b bench) autoRuns() (whole, idle side, err error) {
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	arguments := append([]string{"-O2", "-fopenmp", "crime.f90", "-o", "auto"}, objects...)
	if _, err := b.output("gfortran", arguments...); err != nil {
		return whole, idle, err
	}
	constants, err := inputs.ReadFile("inputs/c.crime")
	if err != nil {
		return whole, idle, err
	}
	whole, errWhole := b.autoRun("whole", constants)
	idle, errIdle := b.autoRun("idle", bytes.Replace(constants, []byte("NMX=2000"), []byte("NMX=1"), 1))
	return whole, idle, errors.Join(errWhole, errIdle)
}

// autoRun runs AUTO's program with the given constants, in a folder of its own.
func (b bench) autoRun(name string, constants []byte) (side, error) {
	program := filepath.Join(b.folder, "auto")
	b.folder = filepath.Join(b.folder, name)
	if err := os.Mkdir(b.folder, 0o700); err != nil {
		return side{}, err
	}
	if err := os.WriteFile(filepath.Join(b.folder, "fort.2"), constants, 0o600); err != nil {
		return side{}, err
	}
	work := b.process(program)
	if err := work(); err != nil {
		return side{}, err
	}
	// In fort.7, a row of type 3 is a Hopf point.
	table, err := os.ReadFile(filepath.Join(b.folder, "fort.7"))
	var hopfs []float64
	for _, match := range regexp.MustCompile(`(?m)^\s*1\s+-?\d+\s+3\s+\d+\s+(\S+)`).FindAllSubmatch(table, -1) {
		value, _ := strconv.ParseFloat(string(match[1]), 64)
		hopfs = append(hopfs, value)
	}
	return side{timed(processRepeats, work), hopfError(hopfs)}, err
}
