//go:build unix

package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/nullcline/nullcline/dynamics"
)

const (
	// referenceTolerance is about the tightest that double precision can meet.
	referenceTolerance = 1e-13
	// referenceAgreement is a tenth of the tolerance at which the programs are timed.
	referenceAgreement = 1e-9
	// equalError is how much larger than XPPAUT's our error may be, at the same tolerances, to count as equal.
	// In a method of order 8 that is worth about 2 % of the time.
	equalError = 1.2
	// shortRepeats makes a round of the short run last some tens of milliseconds.
	shortRepeats = 201
)

// longRun's reference is nullcline at referenceTolerance, which shortRun checks against SciPy.
func (b bench) longRun() ([]comparison, error) {
	reference, err := b.sample(200_000, dynamics.Accuracy{RelTol: referenceTolerance}, 1001)
	if err != nil {
		return nil, err
	}
	arguments := []string{
		"simulate", "crime-effort/dataset1", "--set", "r1=0.45",
		"--time", "200000", "--rtol", "1e-8", "--atol", "1e-10",
	}
	xppaut := b.process("xppaut", "crime.ode", "-silent")
	table, err := b.output(b.binary, arguments...)
	if err := errors.Join(err, xppaut()); err != nil {
		return nil, err
	}
	written, err := os.ReadFile(filepath.Join(b.folder, "output.dat"))
	if err != nil {
		return nil, err
	}
	c := comparison{
		job:    "t = 200,000, whole process",
		peer:   "XPPAUT, 83dp",
		ours:   side{timed(1, b.process(b.binary, arguments...)), worst(numbers(table), reference)},
		theirs: side{timed(1, xppaut), worst(numbers(string(written)), reference)},
	}
	if c.ours.relativeError > equalError*c.theirs.relativeError {
		c.job += ", NOT AT EQUAL ERROR"
	}
	return []comparison{c}, nil
}

// scipyRun is what crime.py prints.
type scipyRun struct {
	Seconds float64
	State   []float64
}

func (b bench) scipy(method string) (run scipyRun, err error) {
	output, err := b.output("/usr/bin/python3", "crime.py", method) // Debian's, which has SciPy
	if err == nil {
		err = json.Unmarshal([]byte(output), &run)
	}
	return run, err
}

// finalState runs nullcline to t = 200.
func (b bench) finalState(a dynamics.Accuracy) ([]float64, error) {
	twoRows, err := b.sample(200, a, 2)
	return twoRows[len(twoRows)/2:], err
}

func (b bench) shortRun() ([]comparison, error) {
	reference, errReference := b.scipy("reference")
	tight, errTight := b.finalState(dynamics.Accuracy{RelTol: referenceTolerance})
	if err := errors.Join(errReference, errTight); err != nil {
		return nil, err
	}
	if worst(tight, reference.State) > referenceAgreement {
		return nil, errors.New("the two tight references disagree")
	}
	var state []float64
	ours := side{seconds: timed(shortRepeats, func() (err error) {
		state, err = b.finalState(dynamics.Accuracy{RelTol: 1e-8, AbsTol: 1e-10})
		return err
	})}
	if _, err := ours.seconds(); err != nil { // enough steps to have the kernel compiled
		return nil, err
	}
	ours.relativeError = worst(state, reference.State)
	var comparisons []comparison
	for _, method := range []string{"odeint", "DOP853"} {
		first, err := b.scipy(method)
		if err != nil {
			return nil, err
		}
		seconds := func() (float64, error) {
			run, err := b.scipy(method)
			return run.Seconds, err
		}
		comparisons = append(comparisons, comparison{
			job:    "t = 200, in process, kernel cached",
			peer:   "SciPy, " + method,
			ours:   ours,
			theirs: side{seconds, worst(first.State, reference.State)},
		})
	}
	return comparisons, nil
}
