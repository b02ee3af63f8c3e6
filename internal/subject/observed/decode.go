package observed

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// headBytes is how much of a file shows its kind. It holds a zip archive's first names.
const headBytes = 4096

// decode turns a file in any usual encoding into UTF-8 with \n line ends.
func decode(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", tooLarge()
	}
	if err := refuseOtherFormats(string(data[:min(len(data), headBytes)])); err != nil {
		return "", err
	}
	if e := detectEncoding(data); e != nil {
		decoded, err := e.NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
		data = decoded
	}
	text := string(bytes.TrimRight(data, "\x00\x1a")) // padding, and the end mark of DOS editors
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is a binary file, not a table of text; save the counts as CSV")
	}
	for _, end := range []string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	for _, unseen := range []string{"\ufeff", "\u200b", "\u200e", "\u200f"} {
		text = strings.ReplaceAll(text, unseen, "")
	}
	return text, nil
}

// refuseOtherFormats names the files that people mistake for a table of text.
func refuseOtherFormats(head string) error {
	starts := func(mark string) bool { return strings.HasPrefix(head, mark) }
	lower := strings.ToLower(strings.TrimLeft(head, "\ufeff \t\r\n"))
	switch {
	case starts("PK\x03\x04"):
		return errors.New("this is a spreadsheet (xlsx, ods) or a zip archive; save the sheet as CSV, or unpack it")
	case starts("\xd0\xcf\x11\xe0"):
		return errors.New("this is a spreadsheet (xls); save the sheet as CSV")
	case starts("\x1f\x8b"), starts("\xfd7zXZ"), starts("\x28\xb5\x2f\xfd"):
		return errors.New("the file is compressed; unpack it first")
	case starts("%PDF-"), starts(`{\rtf`):
		return errors.New("this is a document (PDF or RTF); save its table as CSV")
	case strings.HasPrefix(lower, "<!doctype"), strings.HasPrefix(lower, "<html"), strings.HasPrefix(lower, "<?xml"):
		return errors.New("this is a web page or XML; download the raw file, or save its table as CSV")
	}
	return nil
}

// detectEncoding goes by the byte-order mark, or else by the bytes. It returns nil for UTF-8.
func detectEncoding(data []byte) encoding.Encoding {
	hasMark := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case hasMark("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case hasMark("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case hasMark("\xff\xfe"), hasHighBytesAt(1, data):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case hasMark("\xfe\xff"), hasHighBytesAt(0, data):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case hasMark("\xef\xbb\xbf"), utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252 // which includes the letters of Latin-1
}

// hasHighBytesAt tells UTF-16 by its digits and separators, each of which has one zero byte, at this offset.
func hasHighBytesAt(offset int, data []byte) bool {
	head := data[:min(len(data), headBytes)]
	ascii := 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+offset] == 0 && head[i+1-offset] != 0 {
			ascii++
		}
	}
	characters := len(head) / 2
	return ascii > characters/2
}
