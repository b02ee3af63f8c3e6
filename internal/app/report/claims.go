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
	}
}

// claims writes a paragraph for each claim that differs, and one table for the others.
func (t *text) claims(results []paper.Result) {
	rows := [][]string{{"claim", "printed", "computed", "verdict"}}
	for _, r := range results {
		if r.Verdict != paper.Differs {
			rows = append(rows, []string{r.ID, r.Printed, r.Computed.String(), string(r.Verdict)})
			continue
		}
		t.line("\n", r.ID, " differs")
		t.paragraph(indent, fmt.Sprintf("%s, %s: printed %s, computed %s. %s",
			r.Where, r.What(), r.Printed, r.Computed, r.Note))
	}
	if len(rows) > 1 {
		t.line()
		t.table(rows)
	}
}
