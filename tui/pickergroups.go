package tui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/presets"
)

// group is the heading that a model stands under in the picker. Groups are listed by rank.
type group struct {
	heading string
	rank    int
}

const (
	newModelRank = iota
	ownFilesRank
	textbookRank
	firstPaperRank
)

// textbook begins the source of a built-in model that is from no one paper.
const textbook = "Textbook"

// assignGroups sets each entry's group.
func assignGroups(entries []pickerEntry, papers []paper.Paper) {
	builtIn := presets.Names()
	// A paper may print nothing to check about one of its models, which still shares the others' source.
	bySource := map[string]group{}
	for i, p := range papers {
		for _, e := range entries {
			if slices.Contains(builtIn, e.name) && p.Covers(e.name) {
				bySource[e.source()] = group{describe.Capital(p.Name) + " paper", firstPaperRank + i}
			}
		}
	}
	for i, e := range entries {
		ofPaper, known := bySource[e.source()]
		switch {
		case !slices.Contains(builtIn, e.name):
			entries[i].group = group{"In this folder", ownFilesRank}
		case strings.HasPrefix(e.source(), textbook):
			entries[i].group = group{textbook, textbookRank}
		case known:
			entries[i].group = ofPaper
		default:
			entries[i].group = group{"Other models", firstPaperRank + len(papers)}
		}
	}
}

func sortByGroup(matches []match) {
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.group.rank, b.group.rank) })
}
