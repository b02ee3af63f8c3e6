package export

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// placeholder is drawn for a character that the font lacks.
const placeholder = '□'

// MissingGlyphsError lists the characters that a figure's font lacks. Like gonum's mat.Condition
// it is a warning: the figure has been written, with a placeholder for each.
type MissingGlyphsError []rune

func (e MissingGlyphsError) Error() string {
	names := make([]string, len(e))
	for i, r := range e {
		names[i] = fmt.Sprintf("%U", r)
		if unicode.In(r, unicode.Letter, unicode.Number, unicode.Punct, unicode.Symbol) {
			names[i] = fmt.Sprintf("%c (%U)", r, r)
		}
	}
	return "the font lacks " + strings.Join(names, ", ") + "; each is drawn as a box, but kept in .svg"
}

// glyphChecker is a canvas that draws a placeholder for each character that the font lacks.
type glyphChecker struct {
	vg.CanvasWriterTo
	missing MissingGlyphsError
}

func (c *glyphChecker) FillString(face font.Face, at vg.Point, text string) {
	drawable := func(r rune) rune {
		if hasGlyph(face, r) {
			return r
		}
		if !slices.Contains(c.missing, r) {
			c.missing = append(c.missing, r)
		}
		return placeholder
	}
	c.CanvasWriterTo.FillString(face, at, strings.Map(drawable, text))
}

func hasGlyph(face font.Face, r rune) bool {
	index, err := face.Face.GlyphIndex(nil, r)
	return err == nil && index != 0
}
