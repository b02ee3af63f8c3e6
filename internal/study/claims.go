package study

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Claims checks what the papers print: any of the built-in ones, or a model file's own alone.
func (st *Study) Claims(ctx context.Context, models *catalog.Catalog, papers []paper.Paper) ([]paper.Result, error) {
	var ids []string
	for _, p := range papers {
		for _, claim := range p.Claims {
			ids = append(ids, claim.ID)
		}
	}
	r := request{subject: strings.Join(ids, " ")}
	var own scene.Scene
	if len(papers) == 1 {
		own = papers[0].Opened()
	}
	if own.Model != nil {
		r.values = fmt.Sprintf("%q %q %v %s", own.Target, own.Path, own.Populations, r.subject)
		r.subject = own.Model.Text()
		r.tables = tablesOf(own.Model)
	}
	results, err := st.claims.ask(ctx, st.turns, r, func(ctx context.Context) ([]paper.Result, error) {
		return paper.Check(ctx, models, papers)
	})
	if own.Model == nil {
		return results, err
	}
	// The answer may be for another reading of the same text, which the explorer would take for another model.
	results = slices.Clone(results)
	for i := range results {
		results[i].Scene.Model = own.Model
	}
	return results, err
}
