package theme

import (
	"image/color"
	"math"
	"strings"
	"testing"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/nullcline/nullcline/internal/chart"
)

func TestSequencesSuitTheProfile(t *testing.T) {
	for _, c := range []struct {
		profile      colorprofile.Profile
		dark         bool
		stable, fill string
	}{
		{profile: colorprofile.NoTTY},
		{profile: colorprofile.ASCII, fill: "\x1b[2m"},
		{profile: colorprofile.ANSI, stable: "\x1b[32m", fill: "\x1b[32m"},
		{profile: colorprofile.ANSI, dark: true, stable: "\x1b[92m", fill: "\x1b[32m"},
		{profile: colorprofile.ANSI256, dark: true, stable: "\x1b[38;5;78m", fill: "\x1b[48;5;22m"},
		{profile: colorprofile.TrueColor, stable: "\x1b[38;2;19;128;63m", fill: "\x1b[48;2;196;232;205m"},
	} {
		theme := New(c.profile, c.dark, false)
		stable, fill := theme.Sequence(chart.Stable), theme.Sequence(chart.Fill)
		if stable != c.stable || fill != c.fill || theme.Sequence(chart.Plain) != "" {
			t.Errorf("%v, dark %t: got %q and %q", c.profile, c.dark, stable, fill)
		}
	}
}

// luminance is WCAG 2's relative luminance.
func luminance(c color.Color) float64 {
	linear := func(channel uint32) float64 {
		v := float64(channel) / math.MaxUint16
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	r, g, b, _ := c.RGBA()
	return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b)
}

func contrast(lighter, darker color.Color) float64 {
	return (luminance(lighter) + 0.05) / (luminance(darker) + 0.05)
}

func TestTextColoursReadOnLightAndDark(t *testing.T) {
	const minContrast = 4.5 // WCAG 2, level AA
	for role := range chart.Fill {
		if role == chart.Plain || role == chart.Frame {
			continue // the terminal's own colour, and one that is meant to recede
		}
		onWhite := contrast(color.White, Paper(role))
		onBlack := contrast(lipgloss.Color(swatches()[role].dark.rgb), color.Black)
		if min(onWhite, onBlack) < minContrast {
			t.Errorf("role %d has a contrast of %.2f on white and %.2f on black", role, onWhite, onBlack)
		}
	}
}

func TestTextInASCII(t *testing.T) {
	const text = "╭─╮ λ -1 ± 2i… Poincaré ←→ ↗ “捕”"
	const want = `+-+ eig -1 +/- 2i... Poincare h l / "?"`
	if got := New(colorprofile.NoTTY, true, true).Text(text); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := New(colorprofile.NoTTY, true, false).Text(text); got != text {
		t.Errorf("UTF-8 text became %q", got)
	}
}

func TestDetect(t *testing.T) {
	type traits struct{ ascii, light, asks bool }
	for environ, want := range map[string]traits{
		"TERM=xterm LANG=en_GB.UTF-8":           {asks: true},
		"TERM=xterm":                            {ascii: true, asks: true},
		"TERM=xterm LC_ALL=C LANG=C.UTF-8":      {ascii: true, asks: true},
		"TERM=xterm LANG=C LC_CTYPE=C.utf8":     {asks: true},
		"TERM=xterm LANG=C.UTF-8 NO_COLOR=1":    {},
		"TERM=xterm LANG=C.utf8 COLORFGBG=0;15": {light: true, asks: true},
		"TERM=vte-256color LANG=C.UTF-8":        {asks: true},
		"TERM=vt100 LANG=C.UTF-8":               {ascii: true},
		"TERM=linux LANG=C.UTF-8":               {ascii: true},
	} {
		terminal := Detect(strings.Fields(environ), false)
		got := traits{ascii: terminal.ASCII, light: !terminal.Dark, asks: terminal.MayAskBackground()}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", environ, got, want)
		}
	}
	if Detect([]string{"TERM=xterm"}, true).ASCII {
		t.Error("an unset locale was not taken as UTF-8")
	}
}
