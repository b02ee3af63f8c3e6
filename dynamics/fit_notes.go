package dynamics

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/fit"
)

const (
	// sameRSS is far more than two accurate runs differ by, unless they are chaotic.
	sameRSS = 1e-3
	// fewPerUnknown is the number of observations for each free value below which the linear theory of standard
	// errors and AIC is a poor guide.
	fewPerUnknown = 3
	// mostNamed keeps a note to a few lines.
	mostNamed = 10
)

// confirms reports whether an ordinary run at the values found has the RSS that the search saw.
func (f *fitting) confirms(misfit *Misfit, found *fit.Result) bool {
	return misfit.Complete && misfit.RSS <= (1+sameRSS)*found.RSS+found.Negligible
}

// notes puts the gravest first.
func (f *fitting) notes(found *fit.Result, misfit *Misfit) []string {
	notes := slices.Concat(f.searchNotes(found, misfit), misfit.Notes, f.estimateNotes(found))
	if len(f.whole) > 0 {
		notes = append(notes, "whole numbers are not fitted: "+inWords(f.whole))
	}
	if why := f.whyDifferences(); why != "" {
		notes = append(notes, why+", so sensitivities are taken by differences")
	}
	return notes
}

func (f *fitting) searchNotes(found *fit.Result, misfit *Misfit) []string {
	var notes []string
	switch {
	case found.Unjoined != nil:
		var values []string
		for j := len(f.States); j < len(f.unknowns); j++ {
			values = append(values, fmt.Sprintf("%s = %.4g", f.name(j), found.Unjoined.Values[j]))
		}
		values = append(values, fmt.Sprintf("an RSS of %.6g", found.Unjoined.RSS))
		notes = append(notes, "the fit did not converge: a chaotic solution fits far better, with "+inWords(values)+
			", but rounding keeps any one run from following it for so long; fit a shorter stretch of the data")
	case !f.confirms(misfit, found):
		notes = append(notes, fmt.Sprintf("the fit did not converge: the search saw an RSS of %.6g at these values, "+
			"which a second run does not repeat", found.RSS))
	case !found.Converged:
		notes = append(notes, "the fit did not converge: these are the best values found, and not an optimum")
	}
	if found.Chaotic {
		notes = append(notes, "the run is so sensitive to these values, as in chaos, that the fit needs all their "+
			"digits, and the standard errors understate the doubt")
	}
	if found.Hits == 1 && found.Starts > 1 {
		notes = append(
			notes,
			fmt.Sprintf("only 1 of %d starts led to this fit, so a better one may exist", found.Starts),
		)
	}
	if found.Unexplained >= fit.PoorFit {
		notes = append(notes, "the fit is hardly better than a constant for each series, or is worse")
	}
	if rival := found.Rival; rival != nil {
		var values []string
		for _, j := range rival.Differing {
			values = append(values, fmt.Sprintf("%s = %.4g", f.name(j), rival.Values[j]))
		}
		notes = append(
			notes,
			fmt.Sprintf("another fit is about as good (RSS %.6g), with %s", rival.RSS, inWords(values)),
		)
	}
	return notes
}

func (f *fitting) estimateNotes(found *fit.Result) []string {
	var notes []string
	free, count := f.freeCount(), len(f.table.Observations)
	amounts := countOf(count, "observation") + " for " + countOf(free, "free value")
	switch {
	case free == 0:
		notes = append(notes, "nothing is free, so nothing was fitted")
	case count <= free:
		notes = append(notes, "too few observations: with "+amounts+" there are no standard errors")
	case count < fewPerUnknown*free:
		notes = append(notes, "few observations: with "+amounts+", the standard errors and AIC are rough")
	}
	if len(found.Stuck) > 0 {
		notes = append(notes, "the misfit jumps where an event passes an observation, and the fit rests at such a "+
			"jump: if you can, fix "+f.names(found.Stuck))
	}
	if len(found.Idle) > 0 {
		notes = append(notes, "the data cannot determine "+f.names(found.Idle))
	}
	for _, group := range found.Traded {
		notes = append(notes, f.names(group)+" can be traded against each other: the data cannot tell them apart")
	}
	for _, group := range found.Correlated {
		notes = append(notes, "the data can hardly tell "+f.names(group)+" apart")
	}
	var loose []int
	for j, value := range found.Values {
		if found.AtBound[j] {
			notes = append(
				notes,
				fmt.Sprintf("%s is at the bound of its domain, %g", f.name(j), f.nearestBound(j, value)),
			)
		}
		if found.Errors[j] > math.Abs(value) {
			loose = append(loose, j)
		}
	}
	if len(loose) > 0 {
		notes = append(notes, "poorly determined, with a standard error above the value itself: "+f.names(loose))
	}
	for _, c := range found.Binding {
		notes = append(notes, "the fit is at the edge of the condition "+f.file.Conditions[c].Text+
			", which the standard errors ignore")
	}
	return notes
}

func (f *fitting) nearestBound(unknown int, value float64) float64 {
	u := f.unknowns[unknown]
	if value-u.Min <= u.Max-value {
		return u.Min
	}
	return u.Max
}

// names lists unknowns, with the parameters first.
func (f *fitting) names(unknowns []int) string {
	var parameters, starts []string
	for _, j := range unknowns {
		if j < len(f.States) {
			starts = append(starts, f.name(j))
		} else {
			parameters = append(parameters, f.name(j))
		}
	}
	all := slices.Concat(parameters, starts)
	if len(all) > mostNamed+1 {
		all = append(all[:mostNamed], fmt.Sprintf("%d more", len(all)-mostNamed))
	}
	return inWords(all)
}

func inWords(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
