package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/internal/subject/paper"
)

// mostClaimNotes is as many as leave a page to its table.
const mostClaimNotes = 6

// ownClaimsPage tabulates the claims of a model file, and says why any could not be judged.
func (j Job) ownClaimsPage(ctx context.Context, own paper.Paper) (page, error) {
	results, err := j.Study.Claims(ctx, nil, []paper.Paper{own})
	p := page{
		title: own.Title,
		table: [][]string{{"id", "where", "what", "printed", "computed", "verdict"}},
		notes: []string{paper.Summary(results)},
	}
	for _, r := range paper.WorstFirst(results) {
		p.table = append(p.table, []string{r.ID, r.Where, r.What(), r.Printed, r.Shown(), string(r.Verdict)})
		note := r.Note
		if r.Verdict == paper.Undecided {
			note = fmt.Sprintf("Line %d: %s", r.Line, note)
		}
		unjudged := r.Verdict == paper.Malformed || r.Verdict == paper.Undecided
		if unjudged && len(p.notes) <= mostClaimNotes && !slices.Contains(p.notes, note) {
			p.notes = append(p.notes, note)
		}
	}
	return p, err
}
