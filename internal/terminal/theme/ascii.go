package theme

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Plain returns the ASCII stand-in for a glyph.
func Plain(r rune) rune {
	if r < unicode.MaxASCII {
		return r
	}
	const pairs = "─-━=╌-┄.│|┊:╭+╮+╰+╯+┤+├+┬+┴+┼+└+●@○O×X◆?▸>▶>◀<▲^▼v←<→>↑^↓v↖\\↘\\↗/↙/·.•o░:▒#█#…~–-—-−-’'‘'“\"”\""
	if i := strings.IndexRune(pairs, r); i >= 0 {
		return rune(pairs[i+len(string(r))])
	}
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
	for _, pair := range [...][2]string{{"±", "+/-"}, {"…", "..."}, {"λ", "eig"}, {"←→", "h l"}, {"↑↓", "j k"}} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return strings.Map(Plain, text)
}
