package dynamics_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

// publishedFile reads a file in the folder NULLCLINE_DATA, or skips the test.
func publishedFile(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("NULLCLINE_DATA")
	if folder == "" {
		t.Skip("NULLCLINE_DATA names no folder of published counts")
	}
	contents, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Skip(err)
	}
	return string(contents)
}

// checkReference compares a fit with the row of the folder's README that begins with some words. The row lists
// "name value ± error" for each unknown, perhaps without the errors, and ends with the RSS.
func checkReference(t *testing.T, m *dynamics.Model, f *dynamics.Fit, words string) {
	t.Helper()
	row := regexp.MustCompile(`(?m)^\| ` + words + `[^|]*\|([^|]*)\| (\S+) \|`).
		FindStringSubmatch(publishedFile(t, "README.md"))
	if row == nil || !f.Converged || len(f.Notes) > 0 {
		t.Fatalf("the row is %q, and the fit %+v", row, f)
	}
	check := func(got float64, written string, tolerance float64) {
		if want := must(strconv.ParseFloat(written, 64))(t); !(math.Abs(got/want-1) < tolerance) {
			t.Errorf("%s: got %v, want %v", words, got, want)
		}
	}
	check(f.RSS, row[2], 1e-5)
	estimates := slices.Concat(f.Parameters, f.Start)
	for i, variable := range slices.Concat(m.Parameters, m.States) {
		entry := regexp.MustCompile(` ` + variable.Name + ` ([\d.]+)(?: ± ([\d.]+))?`).FindStringSubmatch(row[1])
		check(estimates[i].Value, entry[1], 2e-5)
		if entry[2] != "" {
			check(estimates[i].StandardError, entry[2], 1e-3)
		}
	}
}

// published reads columns of a file, from the rows that end in a word and hold numbers.
// Each column is the next state's. The times count from the first.
func published(t testing.TB, name, word string, timeColumn int, columns ...int) []dynamics.Observed {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(publishedFile(t, name)))
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = true
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	data := make([]dynamics.Observed, len(columns))
	first := math.Inf(1)
	for _, row := range rows {
		when, err := strconv.ParseFloat(row[timeColumn], 64)
		if err != nil || !strings.HasSuffix(row[len(row)-1], word) {
			continue
		}
		first = min(first, when)
		for i, column := range columns {
			if value, err := strconv.ParseFloat(row[column], 64); err == nil {
				data[i].Series = i
				data[i].Times = append(data[i].Times, when-first)
				data[i].Values = append(data[i].Values, value)
			}
		}
	}
	return data
}

func lynxAndHare(t testing.TB) []dynamics.Observed {
	t.Helper()
	return published(t, "hudson-bay-lynx-hare.csv", "", 0, 2, 1)
}

// checkRandomStarts wants 95 % of NULLCLINE_FITS fits from random values to reach an RSS.
func checkRandomStarts(t *testing.T, m *dynamics.Model, data []dynamics.Observed, log bool, rss float64) {
	t.Helper()
	starts, err := strconv.Atoi(os.Getenv("NULLCLINE_FITS"))
	if err != nil || starts < 1 {
		starts = 1
	}
	random := rand.New(rand.NewPCG(1, 2))
	reached := 0
	begin := time.Now()
	for range starts {
		f := must(m.Fit(t.Context(), randomValues(m, random), data, dynamics.FitOptions{Log: log}))(t)
		if f.Converged && f.RSS <= rss*(1+1e-5) {
			reached++
		} else {
			t.Log(f.RSS, f.Notes)
		}
	}
	t.Logf("%d of %d, in %v each", reached, starts, time.Since(begin)/time.Duration(starts))
	if 100*reached < 95*starts {
		t.Errorf("%d of %d fits reach an RSS of %v", reached, starts, rss)
	}
}

func TestFitOfLynxAndHareInAnyUnits(t *testing.T) {
	m := must(presets.Load("lotka-volterra"))(t)
	ones := dynamics.Values{Parameters: []float64{1, 1, 1, 1}, Start: []float64{1, 1}, Time: 1}
	onValues := must(m.Fit(t.Context(), ones, lynxAndHare(t), dynamics.FitOptions{}))(t)
	onLogs := must(m.Fit(t.Context(), ones, lynxAndHare(t), dynamics.FitOptions{Log: true}))(t)
	checkReference(t, m, onValues, "lynx and hare")
	checkReference(t, m, onLogs, "the same, on logarithms")
	for _, unit := range []struct{ count, time float64 }{{1, 1}, {1000, 1}, {1e-3, 1}, {1, 365}, {1000, 0.01}} {
		data := inUnits(lynxAndHare(t), unit.count, unit.time)
		for _, log := range []bool{false, true} {
			rss := onValues.RSS * unit.count * unit.count
			if log {
				rss = onLogs.RSS
			}
			for _, v := range []dynamics.Values{m.Default.Values, ones} {
				f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{Log: log}))(t)
				if !f.Converged || math.Abs(f.RSS/rss-1) > 1e-5 {
					t.Errorf("units %v, log %v: RSS %v, %q", unit, log, f.RSS, f.Notes)
				}
			}
			checkRandomStarts(t, m, data, log, rss)
		}
	}
}

func inUnits(data []dynamics.Observed, count, time float64) []dynamics.Observed {
	for _, series := range data {
		for k := range series.Times {
			series.Times[k] *= time
			series.Values[k] *= count
		}
	}
	return data
}

func TestFitOfVeilleux(t *testing.T) {
	data := published(t, "VeilleuxMS_fig11a.csv", "", 0, 1, 3)
	for _, series := range data {
		for k := range series.Times {
			series.Times[k] = float64(k) / 2
		}
	}
	m := must(presets.Load("rosenzweig-macarthur"))(t)
	f := must(m.Fit(t.Context(), m.Default.Values, data, dynamics.FitOptions{}))(t)
	if math.Abs(f.RSS-245_824) > 1 || !f.Converged {
		t.Errorf("RSS %v, %q", f.RSS, f.Notes)
	}
	checkRandomStarts(t, m, data, false, 245_824)
}

func TestFitOfGause(t *testing.T) {
	m, v := parse(t, "x'=r*x*(1-x/K)\npar r=1,K=1\ninit x=1\n")
	f := must(
		m.Fit(t.Context(), v, published(t, "gause_1934_science_f02_03.csv", "Pa", 2, 6), dynamics.FitOptions{}),
	)(
		t,
	)
	checkReference(t, m, f, "Gause")
}

// BenchmarkFit is the whole search on lynx and hare, or without NULLCLINE_DATA on a cycle like theirs.
func BenchmarkFit(b *testing.B) {
	m, data := benchmarkCounts(b)
	ones := dynamics.Values{Parameters: []float64{1, 1, 1, 1}, Start: []float64{1, 1}, Time: 1}
	for b.Loop() {
		if f, err := m.Fit(b.Context(), ones, data, dynamics.FitOptions{}); err != nil || !f.Converged {
			b.Fatal(f, err)
		}
	}
}

func BenchmarkMisfit(b *testing.B) {
	m, data := benchmarkCounts(b)
	for b.Loop() {
		if _, err := m.Misfit(b.Context(), m.Default.Values, data, false); err != nil {
			b.Fatal(err)
		}
	}
}

func benchmarkCounts(b *testing.B) (*dynamics.Model, []dynamics.Observed) {
	b.Helper()
	m, err := dynamics.Parse("cycle.ode", []byte(fitLotkaVolterra))
	if err != nil {
		b.Fatal(err)
	}
	if os.Getenv("NULLCLINE_DATA") != "" {
		return m, lynxAndHare(b)
	}
	cycle := fitCase{series: []int{0, 1}, rows: 21, step: 1, noise: 0.15, log: true}
	return m, cycle.counts(b, m, rand.New(rand.NewPCG(1, 1)))
}
