//go:build unix

// Command peers times nullcline beside XPPAUT, SciPy and AUTO-07p on the same jobs, and prints a
// table. It needs Debian's xppaut, python3-scipy, auto-07p and gfortran.
//
//	go run ./internal/dev/peers [-data FILE] [xppaut] [scipy] [auto] [fit]
package main

import (
	"context"
	"embed"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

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
	// data names the file of counts to fit. If it is empty, they are simulated.
	data string
}

// job prepares the comparisons with one peer.
type job struct {
	name    string
	prepare func(bench) ([]comparison, error)
}

func main() {
	data := flag.String("data", "", "a CSV `file` of year, lynx and hare to fit, in place of simulated counts")
	flag.Parse()
	if err := run(flag.Args(), *data); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

// chooseJobs returns the jobs with the given names, or all if there are none.
func chooseJobs(names []string) ([]job, error) {
	all := []job{{"xppaut", bench.longRun}, {"scipy", bench.shortRun}, {"auto", bench.branch}, {"fit", bench.fit}}
	if len(names) == 0 {
		return all, nil
	}
	var chosen []job
	for _, name := range names {
		i := slices.IndexFunc(all, func(j job) bool { return j.name == name })
		if i < 0 {
			return nil, fmt.Errorf("unknown job %q; the jobs are xppaut, scipy, auto and fit", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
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

func run(names []string, data string) error {
	jobs, err := chooseJobs(names)
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "peers")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b, err := newBench(folder)
	if err != nil {
		return err
	}
	b.data = data
	fmt.Println(tableHead)
	for _, j := range jobs {
		if err := b.report(j); err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
	}
	return nil
}

func (b bench) report(j job) error {
	comparisons, err := j.prepare(b)
	if err != nil {
		return err
	}
	for _, c := range comparisons {
		row, err := c.row()
		if err != nil {
			return err
		}
		fmt.Println(row)
	}
	return nil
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
