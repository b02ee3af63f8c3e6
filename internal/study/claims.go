package study

import (
	"context"
	"strings"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/paper"
)

// Claims checks what the papers print.
func (st *Study) Claims(ctx context.Context, models *catalog.Catalog, papers []paper.Paper) ([]paper.Result, error) {
	var ids []string
	for _, p := range papers {
		for _, claim := range p.Claims {
			ids = append(ids, claim.ID)
		}
	}
	r := request{subject: strings.Join(ids, " ")}
	return st.claims.ask(ctx, st.turns, r, func(ctx context.Context) ([]paper.Result, error) {
		return paper.Check(ctx, models, papers)
	})
}
