package odefile

import "testing"

func TestEncodingsAndLineEnds(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":                "#é\nx",
		"Windows-1252":         "#\xe9\nx",
		"UTF-16LE":             "\xff\xfe#\x00\xe9\x00\n\x00x\x00",
		"UTF-16BE":             "\xfe\xff\x00#\x00\xe9\x00\n\x00x",
		"bare UTF-16LE":        "#\x00\xe9\x00\n\x00x\x00",
		"bare UTF-16BE":        "\x00#\x00\xe9\x00\n\x00x",
		"UTF-32LE":             "\xff\xfe\x00\x00#\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00x\x00\x00\x00",
		"UTF-32BE":             "\x00\x00\xfe\xff\x00\x00\x00#\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00x",
		"CRLF":                 "#é\r\nx",
		"CR":                   "#é\rx",
		"CRLF twice":           "#é\r\r\nx",
		"line separator":       "#é\u2028x",
		"end mark and padding": "#é\nx\x1a\x00\x00",
	} {
		text, err := decode([]byte(data))
		if err != nil || text != "#é\nx" {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestFileKeepsItsOwnCopyOfTheBytes(t *testing.T) {
	const source = "# caf\xe9\r\nx'=1\r\ndone\r\nafter the end\x1a"
	data := []byte(source)
	f, err := Parse("test.ode", data)
	if err != nil {
		t.Fatal(err)
	}
	clear(data)
	expectEqual(t, "contents", string(f.Contents), source)
	expectEqual(t, "text", f.Text, "# café\nx'=1\ndone\nafter the end")
}

func TestPrintable(t *testing.T) {
	expectEqual(t, "text", Printable("\ufeffa\tb\u00a0c\u202e\x1b[2J"), "a b c\ufffd[2J")
}

func TestPastedSignsChangeInFormulasButNotInProse(t *testing.T) {
	f := parse(t, "#: title Prey–predator\nx′=−2×3ˆ2÷6")
	expectEqual(t, "rate", evaluate(f, f.Rates, 0), []float64{-3})
	expectEqual(t, "title", f.Title, "Prey–predator")
}
