package odefile

import "slices"

// populationsMark makes every state a population.
const populationsMark = "#: populations"

// WithPopulations returns a copy of f in which every state is marked as a population.
// Its Text, and what its Editor writes, gain the marked comment that says so.
func (f *File) WithPopulations() *File {
	marked := *f
	marked.States = slices.Clone(f.States)
	marked.markPopulations()
	marked.unsavedPopulations = true
	marked.Text = populationsMark + "\n" + f.Text // at the top, since reading stops at done
	return &marked
}

func (f *File) markPopulations() {
	for i := range f.States {
		f.States[i].Population = true
	}
}
