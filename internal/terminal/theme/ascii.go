package theme

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// standIns pairs each glyph with the ASCII character that follows it.
const standIns = "─-━=╌-┄.│|┊:╭+╮+╰+╯+┤+├+┬+┴+┼+└+" + // lines
	"●@○O×X◆?·.•o■#░:▒#█#" + // marks and shades
	"▸>▶>◀<▲^▼v←<→>↑^↓v↖\\↘\\↗/↙/" + // arrows
	"…~–-—-−-’'‘'“\"”\"" // punctuation

// Plain returns the ASCII stand-in for a glyph.
func Plain(r rune) rune {
	if r < unicode.MaxASCII {
		return r
	}
	if _, rest, found := strings.Cut(standIns, string(r)); found {
		return rune(rest[0])
	}
	// An accented letter decomposes into its base letter, then the accent.
	if base := []rune(norm.NFD.String(string(r)))[0]; base < unicode.MaxASCII {
		return base
	}
	return '?'
}

// Text rewrites text for the theme, with longer stand-ins where one character would not do.
func (t *Theme) Text(text string) string {
	if !t.ASCII || !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return text
	}
	for _, longer := range [...]struct{ glyphs, standIn string }{
		{"±", "+/-"}, {"…", "..."}, {"λ", "eig"}, {"μ", "mult"}, {"←→", "h l"}, {"↑↓", "j k"},
	} {
		text = strings.ReplaceAll(text, longer.glyphs, longer.standIn)
	}
	return strings.Map(Plain, text)
}
