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
	// place orders the models within the group.
	place int
}

func (g group) isTextbook() bool { return g.rank >= textbookRank && g.rank < firstPaperRank }

const (
	newModelRank = iota
	ownFilesRank
	textbookRank
	// firstPaperRank leaves room for every topic, and for the textbook models of none.
	firstPaperRank = textbookRank + topicCount + 1
)

const topicCount = 4

// topic is a heading of docs/models.md, with its models in the order of a course.
type topic struct{ heading, models string }

func topics() [topicCount]topic {
	return [...]topic{
		{"One species", "logistic-harvest allee spruce-budworm ricker stage-structure"},
		{"Competition", "lotka-volterra-competition resource-competition"},
		{
			"Predators, parasitoids and disease",
			"lotka-volterra rosenzweig-macarthur bazykin hastings-powell nicholson-bailey sir",
		},
		{
			"Seasons, pulses, lags, chance and space",
			"seasonal-predator pulsed-harvest lagged-logistic small-population patch-chain",
		},
	}
}

func textbookGroup(model string) group {
	for i, t := range topics() {
		if place := slices.Index(strings.Fields(t.models), model); place >= 0 {
			return group{heading: t.heading, rank: textbookRank + i, place: place}
		}
	}
	return group{heading: textbook, rank: textbookRank + topicCount}
}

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
				bySource[e.source()] = group{heading: describe.Capital(p.Name) + " paper", rank: firstPaperRank + i}
			}
		}
	}
	for i, e := range entries {
		ofPaper, known := bySource[e.source()]
		switch {
		case !slices.Contains(builtIn, e.name):
			entries[i].group = group{heading: "In this folder", rank: ownFilesRank}
		case strings.HasPrefix(e.source(), textbook):
			entries[i].group = textbookGroup(e.name)
		case known:
			entries[i].group = ofPaper
		default:
			entries[i].group = group{heading: "Other models", rank: firstPaperRank + len(papers)}
		}
	}
}

func sortByGroup(matches []match) {
	slices.SortStableFunc(matches, func(a, b match) int {
		return cmp.Or(cmp.Compare(a.group.rank, b.group.rank), cmp.Compare(a.group.place, b.group.place))
	})
}
