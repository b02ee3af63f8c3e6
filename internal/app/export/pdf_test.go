package export

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfFile is what a viewer needs of a PDF to draw its text.
type pdfFile struct {
	text string
	// glyphOf is the CIDToGIDMap: two bytes for each code.
	glyphOf, font []byte
	// widths are in thousandths of the font's size.
	widths map[rune]int
}

func readPDF(t *testing.T, data []byte) pdfFile {
	t.Helper()
	var streams [][]byte
	for _, rest := range bytes.Split(data, []byte("\nstream\n"))[1:] {
		if reader, err := zlib.NewReader(bytes.NewReader(rest)); err == nil {
			stream, _ := io.ReadAll(reader)
			streams = append(streams, stream)
		}
	}
	if len(streams) != 3 {
		t.Fatalf("%d compressed streams; want a page, a map of glyphs and a font", len(streams))
	}
	return pdfFile{text: shownText(streams[0]), glyphOf: streams[1], font: streams[2], widths: readWidths(data)}
}

// shownText decodes a page's strings, which have two bytes a character, into one line each.
func shownText(page []byte) string {
	unescape := strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
	var text strings.Builder
	for _, rest := range strings.Split(string(page), " Td (")[1:] {
		escaped, _, _ := strings.Cut(rest, ") Tj ET")
		for code := range slices.Chunk([]byte(unescape.Replace(escaped)), 2) {
			text.WriteRune(rune(binary.BigEndian.Uint16(code)))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// readWidths reads the W array, whose entries are "first [width width ...]" or "first last width".
func readWidths(data []byte) map[rune]int {
	array := regexp.MustCompile(`/W \[[^/]*`).Find(data)
	entry := regexp.MustCompile(`(\d+) (?:\[([^\]]*)\]|(\d+) (\d+))`)
	widths := map[rune]int{}
	for _, parts := range entry.FindAllStringSubmatch(string(array), -1) {
		first, _ := strconv.Atoi(parts[1])
		list := strings.Fields(parts[2])
		if last, err := strconv.Atoi(parts[3]); err == nil {
			list = slices.Repeat(parts[4:], last-first+1)
		}
		for i, width := range list {
			widths[rune(first+i)], _ = strconv.Atoi(width)
		}
	}
	return widths
}

func TestAPDFKeepsItsLetters(t *testing.T) {
	const title = `Lièvre – α — Заяц (a\b) ± ≤ →`
	const mostBytes = 60_000 // the whole font compresses to over 200 kB
	data := render(t, titled(t, title), ".pdf")
	if text := readPDF(t, data).text; !strings.Contains(text, title) {
		t.Errorf("the title is not in %q", text)
	}
	if len(data) > mostBytes || !bytes.Contains(data, []byte("/ToUnicode")) {
		t.Errorf("a PDF of %d bytes has the whole font, or text that cannot be copied", len(data))
	}
}

func outline(t *testing.T, f *sfnt.Font, glyph sfnt.GlyphIndex) sfnt.Segments {
	t.Helper()
	segments, err := f.LoadGlyph(nil, glyph, fixed.I(int(f.UnitsPerEm())), nil)
	if err != nil {
		t.Fatal(err)
	}
	return segments
}

func TestAPDFHasTheShapeAndWidthOfEveryLetterInTheFont(t *testing.T) {
	face := font.DefaultCache.Lookup(sansFont(1000), 1000)
	var letters []rune
	for r := ' '; r <= unicode.MaxRune; r++ {
		if unicode.IsGraphic(r) && hasGlyph(face, r) {
			letters = append(letters, r)
		}
	}
	canvas := newPDFCanvas(pageWidth, plotHeight)
	canvas.FillString(face, vg.Point{}, string(letters))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		t.Fatal(err)
	}
	file := readPDF(t, out.Bytes())
	if file.text != string(letters)+"\n" || !slices.Contains(letters, placeholder) {
		t.Errorf("got %q", file.text)
	}
	subset, err := sfnt.Parse(file.font)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range letters {
		original, _ := face.Face.GlyphIndex(nil, r)
		embedded := sfnt.GlyphIndex(binary.BigEndian.Uint16(file.glyphOf[2*r:]))
		if !slices.Equal(outline(t, subset, embedded), outline(t, face.Face, original)) {
			t.Errorf("%#U has the wrong shape", r)
		}
		if want := face.Width(string(r)).Points(); math.Abs(float64(file.widths[r])-want) > 1 {
			t.Errorf("%#U is %d wide, want %g", r, file.widths[r], want)
		}
	}
}
