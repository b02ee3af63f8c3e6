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
	if e := detectEncoding(data); e != nil {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end mark of DOS editors
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n").Replace(string(data)), nil
}

func detectEncoding(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"), len(data) > 3 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case starts("\xfe\xff"), len(data) > 3 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case utf8.Valid(data), starts("\xef\xbb\xbf"):
		return nil
	}
	return charmap.Windows1252
}

// Printable makes text safe to show: no control character survives, and every space is plain.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return utf8.RuneError
		case unicode.Is(unicode.Cf, r): // byte-order marks, zero-width and direction marks
			return -1
		}
		return r
	}, text)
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
