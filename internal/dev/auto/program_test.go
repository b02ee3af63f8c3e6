package auto

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

const (
	// library holds AUTO's object files, in Debian's package.
	library = "/usr/lib/auto-07p/lib"
	// patience only guards against a hang.
	patience = 2 * time.Minute
)

// compile builds one AUTO program for all the models, and returns its path.
func compile(t *testing.T, models []model) string {
	t.Helper()
	xpptest.Need(t, "auto-07p")
	xpptest.Need(t, "gfortran")
	frame, err := os.ReadFile("testdata/program.f90")
	check(t, err)
	cases := ""
	for _, m := range models {
		cases += m.fortran()
	}
	folder := t.TempDir()
	source := strings.Replace(string(frame), "! CASES", cases, 1)
	check(t, os.WriteFile(filepath.Join(folder, "models.f90"), []byte(source), 0o600))
	objects, _ := filepath.Glob(filepath.Join(library, "*.o"))
	flags := []string{"-O1", "-fcx-limited-range", "-fopenmp", "-ffree-line-length-none", "models.f90", "-o", "auto"}
	execute(t, folder, "gfortran", append(flags, objects...)...)
	return filepath.Join(folder, "auto")
}

func execute(t *testing.T, folder, program string, arguments ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, program, arguments...)
	command.Dir = folder
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
}

// The types of solution, by the last digit of AUTO's number for them.
const (
	typeBranch      = 1
	typeFold        = 2
	typeHopf        = 3
	typeCycleFold   = 5
	typeCycleBranch = 6
	typeFlip        = 7
	typeTorus       = 8
	typeEnd         = 9
)

// solution is one that AUTO has labelled.
type solution struct {
	// point counts along its branch.
	kind, label, point int
	// period is 0 for an equilibrium. At a Hopf point, bornPeriod is that of its cycles.
	value, period, bornPeriod float64
	// least is the most negative state anywhere along it, or 0, and largest the largest magnitude.
	least, largest float64
	multipliers    []complex128
	// text is its part of fort.8, from which a run can start.
	text string
}

// run runs AUTO with the given constants and other files, and returns its solutions in order.
func run(t *testing.T, program, constants string, files map[string]string) []solution {
	t.Helper()
	folder := t.TempDir()
	files["fort.2"] = constants + "\n"
	for name, contents := range files {
		check(t, os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o600))
	}
	execute(t, folder, program)
	written, err := os.ReadFile(filepath.Join(folder, "fort.8"))
	check(t, err)
	diagnostics, err := os.ReadFile(filepath.Join(folder, "fort.9"))
	check(t, err)
	check(t, os.RemoveAll(folder))
	return readSolutions(string(written), readMultipliers(string(diagnostics)))
}

// readSolutions reads fort.8. Each solution has a header, the time and the states at each point of its mesh,
// and at its end the parameters.
func readSolutions(text string, multipliers map[int][]complex128) []solution {
	const pointField, typeField, labelField, meshField, widthField, rowsField, parametersField = 1, 2, 3, 6, 7, 8, 11
	const periodParameter = 10
	var solutions []solution
	for lines := strings.SplitAfter(text, "\n"); len(lines) > 1; {
		header := numbers(lines[0])
		field := func(i int) int { return int(math.Abs(header[i])) }
		own := lines[:1+field(rowsField)]
		lines = lines[len(own):]
		body := numbers(strings.Join(own[1:], ""))
		parameters := body[len(body)-field(parametersField):]
		s := solution{
			kind:        field(typeField) % 10,
			label:       field(labelField),
			point:       field(pointField),
			value:       parameters[0],
			multipliers: multipliers[field(pointField)],
			text:        strings.Join(own, ""),
		}
		if field(meshField) > 1 {
			s.period = parameters[periodParameter]
		} else if s.kind == typeHopf {
			s.bornPeriod = parameters[periodParameter]
		}
		width := field(widthField)
		for row := range slices.Chunk(body[:field(meshField)*width], width) {
			for _, state := range row[1:] {
				s.least = min(s.least, state)
				s.largest = max(s.largest, math.Abs(state))
			}
		}
		solutions = append(solutions, s)
	}
	return solutions
}

// readMultipliers reads from fort.9 the last Floquet multipliers that were computed for each point.
func readMultipliers(text string) map[int][]complex128 {
	multipliers := map[int][]complex128{}
	for line := range strings.Lines(text) {
		place, rest, found := strings.Cut(line, " Multiplier ")
		if !found {
			continue
		}
		rest, _, _ = strings.Cut(rest, "Abs")
		branchAndPoint, row := numbers(place), numbers(rest)
		if len(branchAndPoint) != 2 || len(row) != 3 {
			continue
		}
		point := int(math.Abs(branchAndPoint[1]))
		if row[0] == 1 {
			multipliers[point] = nil
		}
		multipliers[point] = append(multipliers[point], complex(row[1], row[2]))
	}
	return multipliers
}

// bareExponent is one of three digits, for which Fortran leaves out the E.
var bareExponent = regexp.MustCompile(`(\d)([-+]\d{3})$`)

// numbers reads the fields of a text. What is no number becomes NaN.
func numbers(text string) []float64 {
	var values []float64
	for field := range strings.FieldsSeq(text) {
		value, err := strconv.ParseFloat(field, 64)
		if err != nil {
			value, err = strconv.ParseFloat(bareExponent.ReplaceAllString(field, "${1}E$2"), 64)
		}
		if err != nil {
			value = math.NaN()
		}
		values = append(values, value)
	}
	return values
}
