package dynamics

import "github.com/nullcline/nullcline/dynamics/internal/system"

const (
	// continuationBudget bounds a diagram, in instructions and multiplications: a few seconds.
	continuationBudget = 2e9
	// leastSpectra are allowed however large the model is. They serve for two straight branches.
	leastSpectra = 100
	// crossingBudget is as long again, since spectra run faster than their count of multiplications says.
	crossingBudget = 8e9
	// spectraPerCrossing locate a bifurcation, estimate its error and find its normal form.
	spectraPerCrossing = 30
	// leastCrossings on a branch are searched for even beyond the budget, to see it lose stability and regain it.
	leastCrossings = 4
)

// spectrumWork estimates the multiplications in finding the eigenvalues of an n×n matrix.
func spectrumWork(n int) int64 { return 10 * int64(n*n*n) }

// branchBudget is the work left for a diagram. For a large model it is a fixed number of spectra,
// so the cost grows as n³ although the number of bifurcations grows with n.
type branchBudget struct {
	branches, crossings int64
	// These are the costs of a step of Newton's method, and of a spectrum.
	step, spectrum int64
}

func newBranchBudget(s *system.System) branchBudget {
	spectrum := spectrumWork(s.N)
	return branchBudget{
		branches:  max(continuationBudget, leastSpectra*spectrum),
		crossings: crossingBudget,
		step:      int64(s.Rule.Size() + s.N*s.N*s.N/3),
		spectrum:  spectrum,
	}
}

func (b *branchBudget) spendOnBranch(newtonSteps, points int) {
	b.branches -= int64(newtonSteps)*b.step + int64(points)*b.spectrum
}

func (b *branchBudget) spendOnCrossings(count int) {
	b.crossings -= int64(count) * spectraPerCrossing * b.spectrum
}

func (b *branchBudget) crossingsLeft() int {
	return max(leastCrossings, int(b.crossings/(spectraPerCrossing*b.spectrum)))
}

func (b *branchBudget) spent() bool { return b.branches < 0 }
