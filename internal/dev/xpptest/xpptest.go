// Package xpptest lets tests compare against the real XPPAUT.
package xpptest

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// patience only guards against a hang.
	patience = 2 * time.Minute
	// XPPAUT prints single precision, which is good for printedDigits digits, or to printedError.
	printedDigits = 6
	printedError  = 1e-6
	// minSize keeps the relative difference finite for a column that stays at zero.
	minSize = 1e-6
)

// Need skips a test that lacks a program, except in CI, where it fails.
func Need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err == nil {
		return
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must install %s", program)
	}
	t.Skipf("%s is not installed", program)
}

// Run runs a file in XPPAUT and returns the rows of each of its sets, or those of "output".
// XPPAUT exits 0 even when it rejects a file, and the result is then empty.
func Run(t testing.TB, path string) map[string][][]float64 {
	t.Helper()
	Need(t, "xppaut")
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, "xppaut", path, "-silent")
	command.Dir = t.TempDir()
	_ = command.Run()
	runs := map[string][][]float64{}
	files, _ := filepath.Glob(filepath.Join(command.Dir, "*.dat"))
	for _, file := range files {
		contents, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		runs[strings.TrimSuffix(filepath.Base(file), ".dat")] = parseRows(string(contents))
	}
	return runs
}

// parseRows reads a table. What is no number becomes NaN.
func parseRows(table string) [][]float64 {
	var rows [][]float64
	for line := range strings.Lines(table) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				value = math.NaN()
			}
			row = append(row, value)
		}
		rows = append(rows, row)
	}
	return rows
}

// Compare returns the largest difference between XPPAUT's rows and our own run over v's time span,
// relative to each column's size. It is infinite if there are no rows to compare.
func Compare(t testing.TB, m *dynamics.Model, v dynamics.Values, rows [][]float64) float64 {
	t.Helper()
	count := 0
	for count < len(rows) && rows[count][0]-rows[0][0] <= v.Time*(1+printedError) {
		count++
	}
	if count < 2 {
		return math.Inf(1)
	}
	// The printed times are rounded, so the step is recovered from the last one.
	steps := float64(count - 1)
	step := number.Round((rows[count-1][0]-rows[0][0])/steps, printedDigits)
	v.Time = step * steps
	sizes := make([]float64, len(rows[0])-1)
	differences := make([]float64, len(sizes))
	k := 0
	ending, err := m.Sample(t.Context(), v, dynamics.Accuracy{}, count, func(_ float64, row []float64) error {
		for i, theirs := range rows[k][1:min(len(rows[k]), len(row)+1)] {
			if !math.IsNaN(theirs + row[i]) {
				sizes[i] = max(sizes[i], math.Abs(theirs))
				differences[i] = max(differences[i], math.Abs(theirs-row[i]))
			}
		}
		k++
		return nil
	})
	if err != nil || ending.Stop != dynamics.StopFinished {
		return math.Inf(1)
	}
	worst := 0.0
	for i, difference := range differences {
		worst = max(worst, difference/(sizes[i]+minSize))
	}
	return worst
}

// Tolerance is how far Compare may find XPPAUT off at a file's own settings, given that for plain equations.
func Tolerance(m *dynamics.Model, plain float64) float64 {
	const delayed = 2e-3 // XPPAUT's error with delays is in proportion to its step
	switch {
	case m.Noisy:
		return math.MaxFloat64 // it draws other numbers, so it need only run
	case m.Delayed:
		return delayed
	}
	return plain
}
