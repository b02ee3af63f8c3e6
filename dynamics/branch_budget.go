package dynamics

import "github.com/nullcline/nullcline/dynamics/internal/system"

const (
	// continuationBudget bounds a diagram, in instructions and multiplications: a few seconds.
	continuationBudget = 2e9
	// leastSpectra are allowed however large the model is. They serve for a branch and a few bifurcations.
	leastSpectra = 200
	// spectraPerCrossing locate a bifurcation, estimate its error and find its normal form.
	spectraPerCrossing = 30
	// leastCrossings on a branch are searched for even beyond the budget: enough for it to lose stability and regain it.
	leastCrossings = 4
)

// spectrumWork estimates the multiplications in finding the eigenvalues of an n×n matrix.
func spectrumWork(n int) int { return 10 * n * n * n }

// branchBudget is the work left for a diagram. For a large model it is a fixed number of spectra,
// so the cost grows as n³ although the number of bifurcations grows with n.
type branchBudget struct {
	left int64
	// These are the costs of a step of Newton's method, and of a spectrum.
	step, spectrum int64
}

func newBranchBudget(s *system.System) branchBudget {
	spectrum := int64(spectrumWork(s.N))
	return branchBudget{
		left:     max(continuationBudget, leastSpectra*spectrum),
		step:     int64(s.Rule.Size() + s.N*s.N*s.N/3),
		spectrum: spectrum,
	}
}

func (b *branchBudget) spendOnBranch(newtonSteps, points int) {
	b.left -= int64(newtonSteps)*b.step + int64(points)*b.spectrum
}

func (b *branchBudget) spendOnCrossings(count int) {
	b.left -= int64(count) * spectraPerCrossing * b.spectrum
}

func (b *branchBudget) crossingsLeft() int {
	return max(leastCrossings, int(b.left/(spectraPerCrossing*b.spectrum)))
}

func (b *branchBudget) spent() bool { return b.left < 0 }
