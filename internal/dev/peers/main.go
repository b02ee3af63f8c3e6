//go:build unix

// Command peers times nullcline beside XPPAUT, SciPy and AUTO-07p on the same jobs, and prints a
// table. It needs Debian's xppaut, python3-scipy, auto-07p and gfortran.
package main

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/termtest"
	"github.com/nullcline/nullcline/presets"
)

//go:embed inputs
var inputs embed.FS

// bench is a scratch folder with the peers' inputs and the nullcline binary.
type bench struct {
	folder, binary string
	model          *dynamics.Model
}

// result is one program's time and error on a job.
type result struct {
	program       string
	seconds       float64
	relativeError float64
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

func newBench(folder string) (bench, error) {
	files, _ := fs.Sub(inputs, "inputs") // embedded, so it cannot fail
	if err := os.CopyFS(folder, files); err != nil {
		return bench{}, err
	}
	binary, err := termtest.Build(folder)
	if err != nil {
		return bench{}, err
	}
	model, err := presets.Load("crime-effort")
	return bench{folder: folder, binary: binary, model: model}, err
}

func run() error {
	folder, err := os.MkdirTemp("", "peers")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b, err := newBench(folder)
	if err != nil {
		return err
	}
	fmt.Println("| job | program | median time | error | nullcline is faster by |\n|---|---|---|---|---|")
	for _, job := range []struct {
		name string
		run  func() ([]result, error)
	}{
		{"t = 200,000, whole process", b.longRun},
		{"t = 200, in process", b.shortRun},
		{"one branch with its Hopf points", b.branch},
	} {
		results, err := job.run()
		if err != nil {
			return fmt.Errorf("%s: %w", job.name, err)
		}
		printRows(job.name, results)
	}
	return nil
}

// printRows prints a job's results, of which nullcline's is the first.
func printRows(job string, results []result) {
	for _, r := range results {
		ratio := ""
		if !strings.HasPrefix(r.program, "nullcline") {
			ratio = fmt.Sprintf("%.1f", r.seconds/results[0].seconds)
		}
		fmt.Printf("| %s | %s | %.3g ms | %.0e | %s |\n", job, r.program, 1000*r.seconds, r.relativeError, ratio)
		job = "" // only the first row names it
	}
}

// median returns the median time of some work, in seconds.
func median(count int, work func() error) (float64, error) {
	times := make([]float64, count)
	for i := range times {
		begin := time.Now()
		if err := work(); err != nil {
			return 0, err
		}
		times[i] = time.Since(begin).Seconds()
	}
	slices.Sort(times)
	return times[count/2], nil
}

func (b bench) output(program string, arguments ...string) (string, error) {
	command := exec.Command(program, arguments...)
	command.Dir = b.folder
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", program, err)
	}
	return string(output), nil
}

// numbers returns the numeric fields of a table's rows, less each row's first, the time.
func numbers(table string) []float64 {
	var all []float64
	for line := range strings.Lines(table) {
		for i, field := range strings.Fields(strings.ReplaceAll(line, ",", " ")) {
			if value, err := strconv.ParseFloat(field, 64); err == nil && i > 0 {
				all = append(all, value)
			}
		}
	}
	return all
}

// worst is the largest relative difference, or infinite if the lengths differ.
func worst(got, want []float64) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	largest := 0.0
	for i, w := range want {
		largest = max(largest, math.Abs(got[i]/w-1))
	}
	return largest
}

func (b bench) sample(span float64, a dynamics.Accuracy, count int) (rows []float64, err error) {
	v := b.model.Default.Values.Clone()
	v.Parameters[0] = 0.45 // r1, as in the inputs
	v.Time = span
	_, err = b.model.Sample(context.Background(), v, a, count, func(_ float64, row []float64) error {
		rows = append(rows, row...)
		return nil
	})
	return rows, err
}
