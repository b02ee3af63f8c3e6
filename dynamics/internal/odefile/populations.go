package odefile

import (
	"slices"
	"strings"
)

// WithPopulations returns a copy of f in which every state is marked as a population.
// Its Text and Portable gain the marked comments that say so.
func (f *File) WithPopulations() *File {
	marked := *f
	marked.States = slices.Clone(f.States)
	var marks []string
	for i, q := range f.States {
		if !q.Population {
			marked.States[i].Population = true
			marks = append(marks, "#: state "+q.Name+" population")
		}
	}
	marked.Portable = slices.Concat(f.Portable, marks)
	marked.Text = strings.Join(append(marks, f.Text), "\n") // at the top, since reading stops at done
	return &marked
}
