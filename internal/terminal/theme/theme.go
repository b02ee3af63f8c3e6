// Package theme chooses colours and glyphs for one terminal.
package theme

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/nullcline/nullcline/internal/chart"
)

// swatch is a role's colour on dark and light. The 16-colour ones are picked by hand, because
// the nearest match is often unreadable.
type swatch struct{ dark, light, dark16, light16 string }

func swatches() [chart.RoleCount]swatch {
	return [chart.RoleCount]swatch{
		chart.Faint:    {"#8b93a3", "#687080", "", ""},
		chart.Frame:    {"#596174", "#a3aab8", "8", "8"},
		chart.Accent:   {"#c89bf5", "#7d3fc4", "13", "5"},
		chart.Stable:   {"#5fce8c", "#13803f", "10", "2"},
		chart.Unstable: {"#f47c7c", "#c62f2f", "9", "1"},
		chart.Saddle:   {"#e6b455", "#9a6400", "11", "1"},
		chart.Warning:  {"#e6b455", "#9a6400", "11", "5"},

		chart.Series:     {"#56b6e9", "#0b6db3", "14", "4"},
		chart.Series + 1: {"#f0995a", "#c2550a", "11", "1"},
		chart.Series + 2: {"#4fc9b8", "#0a7d70", "10", "2"},
		chart.Series + 3: {"#ee8cc0", "#b3357f", "13", "5"},
		chart.Series + 4: {"#b5c25c", "#6b7800", "12", "6"},

		// Backgrounds, or in 16 colours the colour of the letter.
		chart.Fill:     {"#1f4a35", "#c4e8cd", "2", "2"},
		chart.Fill + 1: {"#1f4266", "#c2ddf7", "6", "4"},
		chart.Fill + 2: {"#57491c", "#f5e5b0", "3", "6"},
		chart.Fill + 3: {"#4a382e", "#ddccc0", "8", "8"},
		chart.Fill + 4: {"#5c2730", "#f7cbcb", "1", "1"},
		chart.Fill + 5: {"#48306b", "#dfccf5", "5", "5"},
		chart.Fill + 6: {"#174f55", "#bdeae8", "4", "6"},
		chart.Fill + 7: {"#33373f", "#e4e6ea", "8", "8"},
	}
}

// Paper returns a role's colour on white, for figures.
func Paper(role chart.Role) color.Color {
	if role == chart.Plain {
		return color.Black
	}
	return lipgloss.Color(swatches()[role].light)
}

// Theme is how one terminal draws.
type Theme struct {
	// ASCII limits output to ASCII.
	ASCII bool
	// Shaded reports whether regions get a background colour.
	Shaded bool
	// Styled is false where no escape sequence may be written.
	Styled bool

	sequences [chart.RoleCount]string
}

// New returns the theme for a terminal's colour profile and background.
func New(profile colorprofile.Profile, dark, ascii bool) *Theme {
	t := &Theme{ASCII: ascii, Shaded: profile >= colorprofile.ANSI256, Styled: profile > colorprofile.NoTTY}
	for role, s := range swatches() {
		rich, basic := s.light, s.light16
		if dark {
			rich, basic = s.dark, s.dark16
		}
		style := lipgloss.NewStyle()
		switch isFill := chart.Role(role) >= chart.Fill; {
		case !t.Styled || rich == "":
		case profile == colorprofile.ANSI256 && isFill:
			// The colour cube has no dark tints, and would turn these all grey.
			style = style.Background(lipgloss.Color(fills256(dark)[role-int(chart.Fill)]))
		case t.Shaded && isFill:
			style = style.Background(lipgloss.Color(rich))
		case t.Shaded:
			style = style.Foreground(profile.Convert(lipgloss.Color(rich)))
		case profile == colorprofile.ANSI && basic != "":
			style = style.Foreground(lipgloss.Color(basic))
		case isFill || chart.Role(role) == chart.Faint || chart.Role(role) == chart.Frame:
			style = style.Faint(true)
		}
		t.sequences[role], _, _ = strings.Cut(style.Render("@"), "@")
	}
	return t
}

func fills256(dark bool) [8]string {
	if dark {
		return [8]string{"22", "24", "58", "239", "52", "54", "23", "236"}
	}
	return [8]string{"194", "153", "229", "181", "224", "189", "159", "254"}
}

// Sequence is the escape sequence that selects a role's colour.
func (t *Theme) Sequence(role chart.Role) string { return t.sequences[role] }
