package paper

import (
	"context"
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// Check computes every claim of the papers.
func Check(ctx context.Context, models *catalog.Catalog, papers []Paper) ([]Result, error) {
	c := checker{models: models}
	var results []Result
	for _, p := range papers {
		for _, printed := range p.Claims {
			r, err := c.check(ctx, p, printed)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", printed.ID, err)
			}
			results = append(results, r)
		}
	}
	return results, nil
}

// checker judges the built-in claims and those of a file alike.
type checker struct {
	models *catalog.Catalog
	analyses
}

// finding is what was computed for a claim.
type finding struct {
	Value
	// doubt says why the true value may be another, so that a difference proves nothing.
	doubt string
	// remark says what was compared, where the claim leaves that open.
	remark string
}

func (c *checker) check(ctx context.Context, p Paper, printed Claim) (Result, error) {
	r := Result{Claim: printed, Paper: p.Name, Scene: p.opened}
	if printed.malformed {
		r.Verdict = Malformed
		r.Computed = Value{Word: "nothing"}
		return r, nil
	}
	var err error
	r.Scene, err = c.sceneOf(p, printed)
	if err != nil {
		return Result{}, err
	}
	found, err := c.compute(ctx, &r)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil { // one claim that cannot be computed does not stop the others
		found = finding{Value: notFound(), doubt: err.Error()}
	}
	r.Computed = found.Value
	r.Verdict = verdictOf(printed.Printed, found.Value)
	if printed.line != nil {
		r.addNote(found.remark)
	}
	if r.Verdict == Differs && found.doubt != "" {
		r.Verdict = Undecided
		r.addNote(found.doubt)
	}
	return r, nil
}

func (r *Result) addNote(text string) {
	if text != "" {
		r.Note = strings.TrimSpace(describe.Sentence(r.Note) + " " + describe.Sentence(text))
	}
}

// sceneOf opens a claim's model at its values, and varies its parameter if it has one.
func (c *checker) sceneOf(p Paper, printed Claim) (s scene.Scene, err error) {
	if printed.line != nil {
		s, err = sceneAt(p.opened, *printed.line)
	} else {
		s, err = c.openBuiltIn(printed)
	}
	if err == nil && printed.Parameter != "" {
		s.Vary, err = s.Model.Parameter(printed.Parameter)
		s = s.Tidy()
	}
	return s, err
}

func (c *checker) openBuiltIn(printed Claim) (scene.Scene, error) {
	s, err := c.models.Open(printed.Target)
	if err != nil {
		return s, err
	}
	return sceneAt(s, claim.Line{Parameters: printed.Set})
}

// compute returns the quantity that r's claim is about, and points r's scene and focus at it.
func (c *checker) compute(ctx context.Context, r *Result) (finding, error) {
	switch {
	case r.Point != "":
		return c.measureBifurcation(ctx, r)
	case r.Measure == claim.Throughout:
		diagram, err := c.diagramAt(ctx, r.Scene)
		if err != nil {
			return finding{}, err
		}
		return finding{Value: stabilityThroughout(diagram), doubt: incomplete(diagram.Caveats...)}, nil
	case r.Measure.OfEquilibrium():
		return c.measureEquilibrium(ctx, r)
	case r.Scene.Model.Discrete:
		return c.measureMapOrbit(ctx, r)
	}
	return c.measureCycle(ctx, r)
}

// incomplete is the doubt that a search's caveats leave, if it has any.
func incomplete(caveats ...string) string {
	if len(caveats) == 0 || caveats[0] == "" {
		return ""
	}
	return "the search was incomplete: " + caveats[0]
}
