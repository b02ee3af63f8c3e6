package auto

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// usualLongestPeriod is beyond the cycles of a model that gives none.
const usualLongestPeriod = 1000

// model is a file of testdata.
type model struct {
	*dynamics.Model
	// number selects it in AUTO's program.
	number        int
	text          string
	sweep         dynamics.Sweep
	longestPeriod float64
	stepFactor    float64
	meshFactor    float64
	fromRun       bool
	judged, open  []point
}

var (
	judgedLine  = regexp.MustCompile(`(?m)^# (judged|open) (\S+) (\S+): \S`)
	formulaLine = regexp.MustCompile(`(?m)^(\w+)('?)=(.+?)\r?$`)
	token       = regexp.MustCompile(`\^\d+|[\d.]+|[a-z]\w*`)
)

func readModel(t *testing.T, path string, number int) model {
	t.Helper()
	contents, err := os.ReadFile(path)
	check(t, err)
	m := model{number: number, text: string(contents)}
	m.Model, err = dynamics.Parse(filepath.Base(path), contents)
	check(t, err)
	m.sweep = dynamics.Sweep{Range: m.Parameters[0].Range}
	m.fromRun = strings.Contains(m.text, "# also from the run")
	setting := func(words string, usual float64) float64 {
		found := regexp.MustCompile(`(?m)^# ` + words + ` (\S+)`).FindStringSubmatch(m.text)
		if found == nil {
			return usual
		}
		value, err := strconv.ParseFloat(found[1], 64)
		check(t, err)
		return value
	}
	m.longestPeriod = setting("longest period", usualLongestPeriod)
	m.stepFactor = setting("steps times", 1)
	m.meshFactor = setting("mesh times", 1)
	for _, found := range judgedLine.FindAllStringSubmatch(m.text, -1) {
		p := point{kind: kind(found[2])}
		p.value, err = strconv.ParseFloat(found[3], 64)
		check(t, err)
		if found[1] == "open" {
			m.open = append(m.open, p)
		} else {
			m.judged = append(m.judged, p)
		}
	}
	return m
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fortran writes the model's case of the subroutine rates.
func (m model) fortran() string {
	names := map[string]string{m.Parameters[0].Name: "p"}
	for i, p := range m.Parameters[1:] {
		names[p.Name] = "(" + double(m.Default.Values.Parameters[i+1]) + ")"
	}
	for i, state := range m.States {
		names[state.Name] = fmt.Sprintf("u(%d)", i+1)
	}
	translate := func(word string) string {
		if name, known := names[word]; known {
			return name
		}
		if value, err := strconv.ParseFloat(word, 64); err == nil {
			return double(value)
		}
		return strings.Replace(word, "^", "**", 1)
	}
	code := fmt.Sprintf("  case (%d)\n", m.number)
	for i, line := range formulaLine.FindAllStringSubmatch(m.text, -1) {
		name, isRate := line[1], line[2] != ""
		target := fmt.Sprintf("fixed(%d)", i+1)
		if isRate {
			isNamed := func(v dynamics.Variable) bool { return v.Name == name }
			target = fmt.Sprintf("f(%d)", slices.IndexFunc(m.States, isNamed)+1)
		} else {
			names[name] = target
		}
		code += "    " + target + " = " + token.ReplaceAllStringFunc(line[3], translate) + "\n"
	}
	return code
}

func double(value float64) string {
	return strings.Replace(strconv.FormatFloat(value, 'e', -1, 64), "e", "d", 1)
}
