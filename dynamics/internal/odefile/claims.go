package odefile

import (
	"github.com/agnivade/levenshtein"

	"github.com/nullcline/nullcline/internal/words/claim"
)

// Claim is a marked comment that states what a paper prints. Text is what follows the "#:".
type Claim struct {
	Line int
	Text string
}

// isClaim also takes a slip of the keys for one, so that it counts as malformed and is not left unchecked.
func isClaim(mark span) bool {
	const mostSlips, longestSlip = 2, len("claim") + 2 // two letters swapped are two edits
	word, _ := mark.word()
	return word.length() <= longestSlip && levenshtein.ComputeDistance(word.lower(), "claim") <= mostSlips
}

// collectLateClaims takes the claims among the lines after done, where one who adds to a file is apt to put them.
func (r *reader) collectLateClaims(lines []*line) {
	for _, l := range lines {
		if s := l.all(); s.hasPrefix("#:") && isClaim(s.skip(len("#:"))) {
			r.claims = append(r.claims, s.skip(len("#:")))
		}
	}
}

// readClaims keeps the claims as text. A malformed one is only a warning, as the model does not rest on it.
func (r *reader) readClaims() error {
	if len(r.claims) == 0 {
		return nil
	}
	f := r.file
	names := claim.Model{Discrete: f.Discrete}
	for _, q := range f.States {
		names.States = append(names.States, q.Name)
	}
	for _, q := range f.Parameters {
		names.Parameters = append(names.Parameters, q.Name)
	}
	for _, set := range f.Sets {
		names.Presets = append(names.Presets, set.Name)
	}
	for i, mark := range r.claims {
		f.Claims = append(f.Claims, Claim{Line: mark.line.firstNumber(), Text: mark.String()})
		if i >= claim.MostLines || len(f.Warnings) == maxWarnings {
			continue
		}
		if _, err := names.Read(mark.String()); err != nil {
			r.warn(mark, "malformed claim: %v", err)
		}
	}
	return nil
}
