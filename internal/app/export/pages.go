package export

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// page is a figure: columns of stacked charts, or a table, between a title and notes.
type page struct {
	title   string
	columns [][]chart.Chart
	table   [][]string
	notes   []string
	// leading gives the first chart of a column the room of three.
	leading bool
	// closeUp, if any, is a further column that shows no new data.
	closeUp []chart.Chart
}

// compose returns the page of the scene's view.
func (j Job) compose(ctx context.Context) (page, error) {
	switch j.Scene.View {
	case scene.Explore:
		return j.explorePage(ctx)
	case scene.Bifurcation:
		return j.bifurcationPage(ctx)
	case scene.Regimes:
		return j.regimesPage(ctx)
	case scene.Paper:
		return j.paperPage(ctx)
	case scene.Fit:
		return j.fitPage(ctx)
	}
	return page{}, fmt.Errorf("the %s view has no figure", j.Scene.View)
}

var errTooFewParameters = errors.New("the model has too few parameters for this view")

// captioned gives a page the scene's title, and notes of the values that it does not vary.
func captioned(p page, s scene.Scene, varied ...int) page {
	const digits = 6
	p.title = strings.TrimSuffix(s.Title()+": "+s.Model.Title, ": ")
	var fixed []string
	for i, v := range s.Model.Parameters {
		if !slices.Contains(varied, i) {
			fixed = append(fixed, v.Name+" = "+number.Short(s.Values.Parameters[i], digits))
		}
	}
	if fixed != nil {
		p.notes = append(p.notes, "Parameters: "+strings.Join(fixed, ", ")+".")
	}
	p.notes = append(p.notes, "Start: "+describe.Assignments(s.Model.States, s.Values.Start, digits)+".")
	if s.Model.Noisy {
		p.notes = append(p.notes, describe.Sentence(describe.NoiseFree(s.Model)))
	}
	return p
}

// paperPage tabulates the claims of the scene's model file, of the paper that the model comes from, or of them all.
func (j Job) paperPage(ctx context.Context) (page, error) {
	if own := paper.Own(j.Scene); len(own.Claims) > 0 {
		return j.ownClaimsPage(ctx, own)
	}
	papers, err := paper.All()
	if err != nil {
		return page{}, err
	}
	p := page{title: "What the papers print", table: [][]string{{"id", "what", "printed", "computed", "verdict"}}}
	if i := slices.IndexFunc(papers, func(p paper.Paper) bool { return p.Covers(j.Scene.Target) }); i >= 0 {
		p.title = papers[i].Title
		papers = papers[i : i+1]
	}
	results, err := j.Study.Claims(ctx, catalog.Sealed(""), papers)
	for _, r := range paper.WorstFirst(results) {
		p.table = append(p.table, []string{r.ID, r.What(), r.Printed, r.Computed.String(), string(r.Verdict)})
	}
	p.notes = []string{paper.Summary(results)}
	return p, err
}
