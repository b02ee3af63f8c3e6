package odefile

import (
	"bytes"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode turns a file in any usual encoding into UTF-8 with \n line ends.
func decode(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", errors.New("the file is larger than the limit of 1 MB")
	}
	text, err := toUTF8(data)
	var pairs []string
	for _, end := range lineEnds() {
		pairs = append(pairs, end, "\n")
	}
	return strings.NewReplacer(pairs...).Replace(text), err
}

// toUTF8 decodes a file and leaves its line ends as they are.
func toUTF8(data []byte) (string, error) {
	if e := detectEncoding(data); e != nil {
		decoded, err := e.NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
		data = decoded
	}
	return string(bytes.TrimRight(data, "\x00\x1a")), nil // padding, and the end mark of DOS editors
}

// lineEnds lists what ends a line, each before any that it starts with.
func lineEnds() []string {
	return []string{
		"\r\r\n", // converted to CRLF twice
		"\r\n",
		"\r",
		"\n",
		"\u2028", // line separator
		"\u2029", // paragraph separator
	}
}

// detectEncoding goes by the byte-order mark, or else by the bytes. It returns nil for UTF-8.
func detectEncoding(data []byte) encoding.Encoding {
	hasMark := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	littleEndian, bigEndian := looksLikeUTF16(data)
	switch {
	case hasMark("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case hasMark("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case hasMark("\xff\xfe"), littleEndian:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case hasMark("\xfe\xff"), bigEndian:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case hasMark("\xef\xbb\xbf"), utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252 // which includes the letters of Latin-1
}

// looksLikeUTF16 tells by the first two characters, whose high bytes are zero if they are ASCII.
func looksLikeUTF16(data []byte) (littleEndian, bigEndian bool) {
	if len(data) < 4 {
		return false, false
	}
	littleEndian = data[0] != 0 && data[1] == 0 && data[3] == 0
	bigEndian = data[0] == 0 && data[1] != 0 && data[2] == 0
	return littleEndian, bigEndian
}

// Printable makes text safe to show: no control character survives, and every space is plain.
func Printable(text string) string { return strings.Map(printableRune, text) }

// printableRune is negative for a character that Printable drops.
func printableRune(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r):
		return utf8.RuneError
	case unicode.Is(unicode.Cf, r): // byte-order marks, zero-width and direction marks
		return -1
	}
	return r
}

// plainSigns replaces the signs that a PDF or a word processor puts in a formula.
func plainSigns(text string) string {
	return strings.Map(func(r rune) rune {
		switch r {
		case '−', '–', '—', '‐', '‑', '‒', '－':
			return '-'
		case '′', '’', '‘', '´', 'ʹ', 'ʼ':
			return '\''
		case '×', '·', '⋅', '∗':
			return '*'
		case '⁄', '∕', '÷':
			return '/'
		case 'ˆ':
			return '^'
		}
		return r
	}, text)
}
