//go:build unix

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nullcline/nullcline/dynamics"
)

const (
	// These are the tolerances in the peers' inputs.
	relativeTolerance = 1e-8
	absoluteTolerance = 1e-10
	// referenceTolerance is about the tightest that double precision can meet.
	referenceTolerance = 1e-13
	// referenceAgreement is a tenth of the tolerance at which the programs are timed.
	referenceAgreement = 1e-9
	// The tolerances rise by toleranceStep, worth 3 % of the time in a method of order 8, up to mostLoosening.
	toleranceStep = 1.25
	mostLoosening = 100
	// longRepeats makes a round of our long run last about half as long as one run of XPPAUT.
	longRepeats = 3
	// shortRepeats makes a round of the short run last some tens of milliseconds.
	shortRepeats = 201
)

// longRun's reference is nullcline at referenceTolerance, which shortRun checks against SciPy.
func (b bench) longRun() ([]comparison, error) {
	reference, err := b.sample(200_000, dynamics.Accuracy{RelTol: referenceTolerance}, 1001)
	if err != nil {
		return nil, err
	}
	xppaut := b.process("xppaut", "crime.ode", "-silent")
	if err := xppaut(); err != nil {
		return nil, err
	}
	written, err := os.ReadFile(filepath.Join(b.folder, "output.dat"))
	if err != nil {
		return nil, err
	}
	same := comparison{
		job:    "t = 200,000, whole process, equal tolerances",
		peer:   "XPPAUT, 83dp",
		theirs: side{timed(1, xppaut), worst(numbers(string(written)), reference)},
	}
	same.ours, err = b.longCommand(1, reference)
	if err != nil {
		return nil, err
	}
	equal, err := b.atEqualError(same, reference)
	return []comparison{same, equal}, err
}

// atEqualError loosens our tolerances for as long as our error stays within the peer's.
func (b bench) atEqualError(c comparison, reference []float64) (comparison, error) {
	c.job = ""
	for loosening := 1.0; loosening <= mostLoosening; loosening *= toleranceStep {
		ours, err := b.longCommand(loosening, reference)
		if err != nil {
			return c, err
		}
		if ours.relativeError > c.theirs.relativeError {
			break
		}
		c.ours = ours
		c.job = fmt.Sprintf("t = 200,000, whole process, equal error (our rtol %.2g)", loosening*relativeTolerance)
	}
	if c.job == "" {
		return c, errors.New("our error is larger than XPPAUT's at the same tolerances")
	}
	return c, nil
}

// longCommand is the long run at a multiple of the peers' tolerances.
func (b bench) longCommand(loosening float64, reference []float64) (side, error) {
	arguments := []string{
		"simulate", "crime-effort/dataset1", "--set", "r1=0.45", "--time", "200000",
		"--rtol", fmt.Sprint(loosening * relativeTolerance), "--atol", fmt.Sprint(loosening * absoluteTolerance),
	}
	table, err := b.output(b.binary, arguments...)
	return side{timed(longRepeats, b.process(b.binary, arguments...)), worst(numbers(table), reference)}, err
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
		state, err = b.finalState(dynamics.Accuracy{RelTol: relativeTolerance, AbsTol: absoluteTolerance})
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
