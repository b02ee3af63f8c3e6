package report

import (
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

type presetJSON struct {
	Name string `json:"name"`
	Note string `json:"note"`
}

type modelJSON struct {
	Name       string       `json:"name"`
	Title      string       `json:"title"`
	Source     string       `json:"source"`
	Discrete   bool         `json:"discrete"`
	States     []string     `json:"states"`
	Parameters []string     `json:"parameters"`
	Presets    []presetJSON `json:"presets"`
}

// Models lists models with their presets.
func (o Output) Models(scenes []scene.Scene) error {
	if o.JSON {
		return writeJSON(o, struct {
			Models []modelJSON `json:"models"`
		}{mapped(scenes, func(s scene.Scene) modelJSON {
			m := s.Model
			return modelJSON{s.Target, m.Title, m.Source, m.Discrete, header([]string{}, m.States), header([]string{}, m.Parameters),
				mapped(m.Presets, func(p dynamics.Preset) presetJSON { return presetJSON{p.Name, p.Note} })}
		})})
	}
	t := &text{Output: o}
	for _, s := range scenes {
		t.line(strings.TrimSuffix(s.Target+": "+s.Model.Title, ": "))
		t.table(mapped(s.Model.Presets, func(p dynamics.Preset) []string { return []string{p.Name, p.Note} }))
	}
	return t.flush()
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
	uncheckable := []string{}
	for _, p := range papers {
		uncheckable = append(uncheckable, mapped(p.Uncheckable, func(item string) string { return p.Name + ": " + item })...)
	}
	if o.JSON {
		return writeJSON(o, struct {
			Claims      []claimJSON `json:"claims"`
			Uncheckable []string    `json:"uncheckable"`
		}{mapped(results, func(r paper.Result) claimJSON {
			return claimJSON{r.ID, r.Where, r.Target, r.What(), r.Printed, r.Computed, r.Verdict, r.Note}
		}), uncheckable})
	}
	t := &text{Output: o}
	t.line(paper.Summary(results))
	rows := [][]string{{"claim", "printed", "computed", "verdict"}}
	for _, r := range paper.WorstFirst(results) {
		if r.Verdict != paper.Differs {
			rows = append(rows, []string{r.ID, r.Printed, r.Computed.String(), string(r.Verdict)})
			continue
		}
		t.line("\n", r.ID, " differs")
		t.paragraph("  ", r.Where+", "+r.What()+": printed "+r.Printed+", computed "+r.Computed.String()+". "+r.Note)
	}
	if len(rows) > 1 {
		t.line()
		t.table(rows)
	}
	if len(uncheckable) > 0 {
		t.line("\nCannot be checked:")
	}
	for _, item := range uncheckable {
		t.paragraph("  ", item)
	}
	return t.flush()
}
