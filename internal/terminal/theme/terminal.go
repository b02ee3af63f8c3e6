package theme

import (
	"strings"

	"github.com/charmbracelet/colorprofile"
)

// Terminal is what is known of a terminal before it has answered any query.
type Terminal struct {
	Environ     []string
	Profile     colorprofile.Profile
	ASCII, Dark bool
	// Chosen says that the person set Dark, so the terminal is not asked.
	Chosen bool
}

// Detect reads a terminal's environment. A locale that is not set at all counts as UTF-8 if
// assumeUTF8 says so, since SSH clients and Windows often set none.
func Detect(environ []string, assumeUTF8 bool) Terminal {
	t := Terminal{Environ: environ, Profile: max(colorprofile.Env(environ), colorprofile.ASCII)}
	term := t.getenv("TERM")
	isHardware := strings.HasPrefix(term, "vt") && !strings.HasPrefix(term, "vte")
	lacksBraille := isHardware || term == "linux" || term == "dumb"
	t.ASCII = lacksBraille || !t.usesUTF8(assumeUTF8)
	if isHardware || t.getenv("NO_COLOR") != "" {
		t.Profile = colorprofile.ASCII
	}
	// COLORFGBG ends in the background's number, and 7 and 15 are the two whites.
	colours := t.getenv("COLORFGBG")
	t.Dark = !strings.HasSuffix(colours, ";15") && !strings.HasSuffix(colours, ";7")
	return t
}

// usesUTF8 reads the locale, in POSIX's order of precedence.
func (t Terminal) usesUTF8(ifUnset bool) bool {
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(t.getenv(name)); locale != "" {
			return strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
		}
	}
	return ifUnset
}

func (t Terminal) getenv(name string) string {
	value := ""
	for _, entry := range t.Environ {
		if rest, found := strings.CutPrefix(entry, name+"="); found {
			value = rest
		}
	}
	return value
}

// MayAskBackground reports whether to query the background colour. The Linux console would print the query.
func (t Terminal) MayAskBackground() bool {
	return !t.Chosen && t.Profile > colorprofile.ASCII && t.getenv("TERM") != "linux"
}

// Theme returns the theme that suits the terminal.
func (t Terminal) Theme() *Theme { return New(t.Profile, t.Dark, t.ASCII) }
