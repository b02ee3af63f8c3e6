package report

import (
	"fmt"

	"github.com/nullcline/nullcline/internal/subject/paper"
)

type claimsJSON struct {
	Claims      []claimJSON `json:"claims"`
	Uncheckable []string    `json:"uncheckable"`
}

type claimJSON struct {
	ID       string        `json:"id"`
	Where    string        `json:"where"`
	Target   string        `json:"target"`
	What     string        `json:"what"`
	Printed  string        `json:"printed"`
	Computed paper.Value   `json:"computed"`
	Verdict  paper.Verdict `json:"verdict"`
	Note     string        `json:"note,omitempty"`
	Line     int           `json:"line,omitempty"`
}

// Claims reports checked claims: the summary, the differences, then the rest.
func (o Output) Claims(papers []paper.Paper, results []paper.Result) error {
	var uncheckable []string
	for _, p := range papers {
		for _, item := range p.Uncheckable {
			uncheckable = append(uncheckable, p.Name+": "+item)
		}
	}
	if o.JSON {
		return writeJSON(o, claimsJSON{Claims: mapped(results, claimOf), Uncheckable: list(uncheckable)})
	}
	t := &text{Output: o}
	t.line(paper.Summary(results))
	t.claims(paper.WorstFirst(results))
	if len(uncheckable) > 0 {
		t.line("\nCannot be checked:")
	}
	for _, item := range uncheckable {
		t.paragraph(indent, item)
	}
	return t.flush()
}

func claimOf(r paper.Result) claimJSON {
	return claimJSON{
		ID:       r.ID,
		Where:    r.Where,
		Target:   r.Target,
		What:     r.What(),
		Printed:  r.Printed,
		Computed: r.Computed,
		Verdict:  r.Verdict,
		Note:     r.Note,
		Line:     r.Line,
	}
}

// claims writes a paragraph for each claim that does not hold, and one table for the others.
func (t *text) claims(results []paper.Result) {
	rows := [][]string{{"claim", "printed", "computed", "verdict"}}
	if len(results) > 0 && results[0].Line > 0 {
		rows[0] = []string{"line", "where", "what", "printed", "computed", "verdict"}
	}
	for _, r := range results {
		figures := []string{r.Printed, r.Shown(), string(r.Verdict)}
		comparison := fmt.Sprintf(
			"%s, %s: printed %s, computed %s. %s",
			r.Where,
			r.What(),
			r.Printed,
			r.Shown(),
			r.Note,
		)
		switch {
		case r.Verdict == paper.Malformed:
			t.line("\n", r.ID, " is malformed")
			t.paragraph(indent, r.Note)
		case r.Verdict == paper.Undecided:
			t.line("\n", r.ID, " is undecided")
			t.paragraph(indent, comparison)
		case r.Verdict == paper.Differs:
			t.line("\n", r.ID, " differs")
			t.paragraph(indent, comparison)
		case r.Line > 0:
			rows = append(rows, append([]string{fmt.Sprint(r.Line), r.Where, r.What()}, figures...))
		default:
			rows = append(rows, append([]string{r.ID}, figures...))
		}
	}
	if len(rows) > 1 {
		t.line()
		t.table(rows)
	}
}
