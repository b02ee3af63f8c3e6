package odefile

import (
	"io/fs"
	"math"
	"strings"
	"testing"
)

func parseWithTable(source, table string) (*File, error) {
	return ParseWithFiles("test.ode", []byte(source), func(name string) ([]byte, error) {
		if name != "f.tab" && name != "my f.tab" {
			return nil, fs.ErrNotExist
		}
		return []byte(table), nil
	})
}

// The values are those of XPPAUT 6.11.
func TestTablesBetweenAndBeyondTheirRows(t *testing.T) {
	const rows = "5\n0\n4\n1\n4\n9\n20\n22\n"
	arguments := []float64{-1.5, -0.5, 0.5, 1.7, 3.5, 4, 5}
	for table, want := range map[string][]float64{
		rows:       {-3.5, -0.5, 2.5, 7.5, 21, 22, 24},
		"i" + rows: {-3.5, 1, 1, 4, 20, 22, 24},
		"s" + rows: {-3.5, -0.5, 2.5, 7.052, 21, 22, 24},
		"\ufeff" + strings.ReplaceAll(rows, "\n", "\t# note\r\n") + "\r\n": {-3.5, -0.5, 2.5, 7.5, 21, 22, 24},
	} {
		f, err := parseWithTable("x'=f(t)\ntable f \"my f.tab\"", table)
		if err != nil || f.Warnings != nil {
			t.Fatal(err, f)
		}
		for i, x := range arguments {
			if got := evaluate(f, f.Rates, x)[0]; math.Abs(got-want[i]) > 1e-12 {
				t.Errorf("%.3q at %g: got %g, want %g", table, x, got, want[i])
			}
		}
	}
}

func TestATableOfAFormulaFollowsItsParameters(t *testing.T) {
	f := parse(t, "x'=f(x)\ntable f % 3 0 2 g(b) % squares\ng(u)=u*t^2\n!b=2*a\npar a=1\ninit x=1.5")
	expectEqual(t, "value", evaluate(f, f.Rates, 9), []float64{5})
	expectEqual(t, "slope", evaluate(f, f.Graph.Partial(f.Rates, 0), 9), []float64{6})
	expectEqual(t, "derivative by a", evaluate(f, f.Graph.Partial(f.Rates, f.ParameterInput(0)), 9), []float64{5})
	expectEqual(t, "uses t", f.Graph.Uses(f.Rates, f.TimeInput()), false)
	f.Parameters[0].Value = 2
	expectEqual(t, "value at another a", evaluate(f, f.Rates, 9), []float64{10})
}

func TestARandomTableIsDrawnOnce(t *testing.T) {
	f := parse(t, "x[0..1]'=f([j])\ntable f % 2 0 1 3+ran(1)")
	rates := evaluate(f, f.Rates, 0)
	inRange := min(rates[0], rates[1]) >= 3 && max(rates[0], rates[1]) < 4
	if !inRange || rates[0] == rates[1] || f.Written != nil || len(f.Warnings) != 1 {
		t.Errorf("rates %v, warnings %v", rates, f.Warnings)
	}
}

func TestFaultsOfTables(t *testing.T) {
	const fromFile = "table f f.tab"
	for _, c := range []struct{ line, table, want string }{
		{line: "table f", want: "2:7: a table needs a name and its rows"},
		{line: "table f % 3 0 1", want: "expected the number of rows"},
		{line: "table f % 1 0 1 t", want: "from 2 rows"},
		{line: "table f % 1e9 0 1 t", want: "limit of 1000000"},
		{line: "table f % 3 1 1 t", want: "must be below its last"},
		{line: "table f % 3 0 1 x", want: "may use only parameters"},
		{line: "table f % 3 0 1 f(t)", want: "recursion"},
		{line: "table f % 3 0 1 y", want: `2:17: unknown name "y"`},
		{line: "table f @ f.tab", want: "tables of two arguments are not supported"},
		{line: "table f g.tab", want: "2:9: cannot read the table g.tab: file does not exist"},
		{line: fromFile, table: "", want: "the first line must give the number of rows"},
		{line: fromFile, table: "3\n0\n1\n5\n6\n", want: "announces 3 rows, but has 2"},
		{line: fromFile, table: "2\n0\n1\n0,5\n6\n", want: "line 4 is not a number"},
		{line: fromFile, table: strings.Repeat("2\n", MaxBytes), want: "limit of 1 MB"},
	} {
		if _, err := parseWithTable("x'=1\n"+c.line, c.table); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.line, err, c.want)
		}
	}
	for table, want := range map[string]string{
		"2\n0\n1\n0 5\n1 6": "only the first",
		"2\n0\n1\n5\n6\n7":  "follows line 5",
	} {
		if f, err := parseWithTable("x'=1\n"+fromFile, table); err != nil || !strings.Contains(f.Warnings[0], want) {
			t.Errorf("%q: got %v, want a warning %q", table, err, want)
		}
	}
}
