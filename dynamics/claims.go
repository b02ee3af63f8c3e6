package dynamics

import "iter"

// Claims yields the number and the text of each "#: claim" line, from the word claim on. base holds the values
// at which a claim holds unless it gives others: the file's own, as they were before any were saved over.
func (m *Model) Claims() (base Values, lines iter.Seq2[int, string]) {
	return m.base().Values, func(yield func(line int, text string) bool) {
		for _, c := range m.file.Claims {
			if !yield(c.Line, c.Text) {
				return
			}
		}
	}
}

// sameClaims reports whether the claims hold at the same values in another version of the file.
func (m *Model) sameClaims(other *Model) bool {
	return len(m.file.Claims) == 0 || m.base().Values.Equal(other.base().Values)
}
