package dynamics_test

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/nullcline/nullcline/dynamics"
)

// saveAt saves a file at other values: its parameters, then its starts, then the time span.
func saveAt(t *testing.T, source string, numbers ...float64) string {
	t.Helper()
	m, _ := parse(t, source)
	p := m.Default
	parameters, time := len(m.Parameters), len(numbers)-1
	p.Values = dynamics.Values{Parameters: numbers[:parameters], Start: numbers[parameters:time], Time: numbers[time]}
	return string(expectToReadBack(t, m, p))
}

// allMoved differs from the model's default in every value, and in its display.
func allMoved(m *dynamics.Model) dynamics.Preset {
	p := m.Default
	p.Values = p.Values.Clone()
	for _, values := range [][]float64{p.Values.Parameters, p.Values.Start} {
		for i := range values {
			values[i] = values[i]/3 + 7
		}
	}
	p.Values.Time++
	p.Name = ""
	p.Display = dynamics.Display{View: "regimes", X: m.States[0].Name, Y: "t", Look: "log=on"}
	return p
}

// expectToReadBack saves a model at p, checks what Format promises, and returns the file.
func expectToReadBack(t *testing.T, m *dynamics.Model, p dynamics.Preset) []byte {
	t.Helper()
	saved := must(m.Format(p))(t)
	again := must(dynamics.ParseWithFiles("again.ode", saved, anyTable))(t)
	sameDefault := again.Default.Values.Equal(p.Values) && again.Default.Display == p.Display
	samePresets := reflect.DeepEqual(again.Presets, m.Presets) && reflect.DeepEqual(again.Tour, m.Tour)
	sameForm := again.Discrete == m.Discrete && slices.Equal(again.Equations, m.Equations)
	if !sameDefault || !samePresets || !sameForm || !slices.Equal(ranges(again), ranges(m)) {
		t.Fatalf("a change on reading back:\n%s", saved)
	}
	if twice := must(again.Format(again.Default))(t); !bytes.Equal(twice, saved) {
		t.Fatalf("saving again turns\n%s\ninto\n%s", saved, twice)
	}
	return saved
}

func ranges(m *dynamics.Model) []dynamics.Range {
	var all []dynamics.Range
	for _, v := range slices.Concat(m.Parameters, m.States) {
		all = append(all, v.Range)
	}
	return all
}

func TestSavingChangesOnlyTheValues(t *testing.T) {
	const equation = "x'=a+b\n"
	// Each file is saved with a=0.9, b=0.5, x=0.8 and total=20.
	for source, want := range map[string]string{
		"p a = 1.0 ,b=.50 # $\\alpha$\ni x=1":     "p a = 0.9 ,b=.50 # $\\alpha$\ni x=0.8",
		"p a=2 / 2;b=1/2\nx(0) = 1 ; % prey":      "p a=0.9;b=1/2\nx(0) = 0.8 ; % prey",
		"p \\\n\ta=1.\\\n00,b=0.5\ni x=1":         "p \\\n\ta=0.9\\\n,b=0.5\ni x=0.8",
		"p\u00a0\u200ba=10e−1,b=5e−1\ni x=1":      "p\u00a0\u200ba=0.9,b=5e−1\ni x=0.8",
		"P A=1,B=0.5\ni x=3\nX(0)=1\nd\ni x=4":    "P A=0.9,B=0.5\ni x=3\nX(0)=0.8\nd\ni x=4",
		"p a=1,b=0.5\ni x=.8\n@ total=1,TOTAL=2 ": "p a=0.9,b=0.5\ni x=.8\n@ total=1,TOTAL=20 ",
	} {
		if got := saveAt(t, equation+source, 0.9, 0.5, 0.8, 20); got != equation+want {
			t.Errorf("%q became %q", source, got)
		}
	}
}

func TestSavingAddsWhatTheFileNeverGave(t *testing.T) {
	const added = "init x=0.5\n@ total=7\n"
	const head = "#: state x range=0:1\nx'=1"
	for rest, want := range map[string]string{
		"":               "\n" + added,
		"\n":             "\n" + added,
		"\n\x1a":         "\n" + added + "\x1a",
		"\\":             "\\\n\n" + added,
		"\\\n":           "\\\n\n" + added,
		"\n\n done\nend": "\n\n" + added + " done\nend",
		"\r\nd":          "\r\ninit x=0.5\r\n@ total=7\r\nd",
		"\ni x # none":   "\ni x=0.5 # none\n@ total=7\n",
		"\nx(0)=":        "\nx(0)=0.5\n@ total=7\n",
	} {
		if got := saveAt(t, head+rest, 0.5, 7); got != head+want {
			t.Errorf("%q became %q", rest, got)
		}
	}
}

func TestSavingKeepsEncodingAndLineEnds(t *testing.T) {
	const before = "# Lièvre\npar é=1 # été\nx'=é\ninit x=1\ndone\nà suivre"
	const after = "# Lièvre\npar é=30 # été\nx'=é\ninit x=1\n@ total=7\n#: format 2\n#: base é=1 t=20\ndone\nà suivre"
	for _, e := range []encoding.Encoding{
		utf16.UTF8,
		utf16.UTF8BOM,
		charmap.ISO8859_1,
		utf16.UTF16(utf16.LittleEndian, utf16.UseBOM),
		utf16.UTF16(utf16.BigEndian, utf16.UseBOM),
		utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			encode := func(text string) string {
				return must(e.NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd)))(t)
			}
			if got := saveAt(t, encode(before), 30, 1, 7); got != encode(after) {
				t.Errorf("%v with %q: got %q", e, lineEnd, got)
			}
		}
	}
}

func TestMarksAreReplacedAndThenRemoved(t *testing.T) {
	const file = "x'=a+b\npar a=%d,b=%d\nset s {b=2}\n\" {x=1} $\\alpha$ grows.\n%sdone\n"
	text := fmt.Sprintf(file, 1, 1, "")
	for _, step := range []struct {
		a, b  int
		marks string
	}{
		{a: 5, b: 1, marks: "#: format 2\n#: base a=1\n"},
		{a: 6, b: 3, marks: "#: format 2\n#: base a=1 b=1\n"},
		{a: 1, b: 1},
	} {
		text = saveAt(t, text, float64(step.a), float64(step.b), 0, 20)
		if want := fmt.Sprintf(file, step.a, step.b, step.marks); text != want {
			t.Fatalf("got\n%s\nwant\n%s", text, want)
		}
	}
}

func TestLongListsGoOnInANewLine(t *testing.T) {
	const xppautLineLength = 1024
	var source strings.Builder
	for i := range 150 {
		fmt.Fprintf(&source, "state%d'=1\n", i)
	}
	m, _ := parse(t, source.String())
	for line := range bytes.Lines(expectToReadBack(t, m, allMoved(m))) {
		if len(line) >= xppautLineLength {
			t.Errorf("a line of %d bytes", len(line))
		}
	}
}

// With a parameter and a start changed, at most two lines of an example differ, apart from marked comments.
func TestDebianExamplesAreSavedInPlace(t *testing.T) {
	for _, path := range debianExamples() {
		source := must(os.ReadFile(path))(t)
		m, err := dynamics.Parse(path, source)
		if err != nil || len(m.Parameters) == 0 {
			continue
		}
		p := m.Default
		p.Values = p.Values.Clone()
		p.Values.Parameters[0] += 0.125
		p.Values.Start[0] += 0.125
		original := strings.Split(string(source), "\n")
		saved := strings.Split(string(expectToReadBack(t, m, p)), "\n")
		lost := linesNotIn(original, saved)
		gained := linesNotIn(saved, original)
		if len(lost) > len(gained) || len(gained) != 2 {
			t.Errorf("%s: %q became %q", path, lost, gained)
		}
	}
}

func linesNotIn(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
		return line == "" || strings.HasPrefix(line, "#: ") || slices.Contains(others, line)
	})
}
