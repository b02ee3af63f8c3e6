// Package theme chooses colours and glyphs for one terminal.
package theme

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/nullcline/nullcline/internal/chart"
)

// shade is a colour for each depth of colour. Those of fewer colours are chosen one by one, because the nearest
// match is often unreadable: the 256-colour cube has no dark tints, and would turn every fill grey.
type shade struct{ rgb, ansi256, ansi16 string }

// swatch is a role's colour on dark and light backgrounds.
type swatch struct{ dark, light shade }

func swatches() [chart.RoleCount]swatch {
	return [chart.RoleCount]swatch{
		chart.Faint:    {dark: shade{rgb: "#8b93a3"}, light: shade{rgb: "#687080"}},
		chart.Frame:    {dark: shade{rgb: "#596174", ansi16: "8"}, light: shade{rgb: "#a3aab8", ansi16: "8"}},
		chart.Accent:   {dark: shade{rgb: "#c89bf5", ansi16: "13"}, light: shade{rgb: "#7d3fc4", ansi16: "5"}},
		chart.Stable:   {dark: shade{rgb: "#5fce8c", ansi16: "10"}, light: shade{rgb: "#13803f", ansi16: "2"}},
		chart.Unstable: {dark: shade{rgb: "#f47c7c", ansi16: "9"}, light: shade{rgb: "#c62f2f", ansi16: "1"}},
		chart.Saddle:   {dark: shade{rgb: "#e6b455", ansi16: "11"}, light: shade{rgb: "#9a6400", ansi16: "1"}},
		chart.Warning:  {dark: shade{rgb: "#e6b455", ansi16: "11"}, light: shade{rgb: "#9a6400", ansi16: "5"}},

		chart.Series:     {dark: shade{rgb: "#56b6e9", ansi16: "14"}, light: shade{rgb: "#0b6db3", ansi16: "4"}},
		chart.Series + 1: {dark: shade{rgb: "#f0995a", ansi16: "11"}, light: shade{rgb: "#c2550a", ansi16: "1"}},
		chart.Series + 2: {dark: shade{rgb: "#4fc9b8", ansi16: "10"}, light: shade{rgb: "#0a7d70", ansi16: "2"}},
		chart.Series + 3: {dark: shade{rgb: "#ee8cc0", ansi16: "13"}, light: shade{rgb: "#b3357f", ansi16: "5"}},
		chart.Series + 4: {dark: shade{rgb: "#b5c25c", ansi16: "12"}, light: shade{rgb: "#6b7800", ansi16: "6"}},

		// Backgrounds, or in 16 colours the colour of the letter.
		chart.Fill: {
			dark:  shade{rgb: "#1f4a35", ansi256: "22", ansi16: "2"},
			light: shade{rgb: "#c4e8cd", ansi256: "194", ansi16: "2"},
		},
		chart.Fill + 1: {
			dark:  shade{rgb: "#1f4266", ansi256: "24", ansi16: "6"},
			light: shade{rgb: "#c2ddf7", ansi256: "153", ansi16: "4"},
		},
		chart.Fill + 2: {
			dark:  shade{rgb: "#57491c", ansi256: "58", ansi16: "3"},
			light: shade{rgb: "#f5e5b0", ansi256: "229", ansi16: "6"},
		},
		chart.Fill + 3: {
			dark:  shade{rgb: "#4a382e", ansi256: "239", ansi16: "8"},
			light: shade{rgb: "#ddccc0", ansi256: "181", ansi16: "8"},
		},
		chart.Fill + 4: {
			dark:  shade{rgb: "#5c2730", ansi256: "52", ansi16: "1"},
			light: shade{rgb: "#f7cbcb", ansi256: "224", ansi16: "1"},
		},
		chart.Fill + 5: {
			dark:  shade{rgb: "#48306b", ansi256: "54", ansi16: "5"},
			light: shade{rgb: "#dfccf5", ansi256: "189", ansi16: "5"},
		},
		chart.Fill + 6: {
			dark:  shade{rgb: "#174f55", ansi256: "23", ansi16: "4"},
			light: shade{rgb: "#bdeae8", ansi256: "159", ansi16: "6"},
		},
		chart.Fill + 7: {
			dark:  shade{rgb: "#33373f", ansi256: "236", ansi16: "8"},
			light: shade{rgb: "#e4e6ea", ansi256: "254", ansi16: "8"},
		},
		chart.Fill + 8: {
			dark:  shade{rgb: "#66391a", ansi256: "94", ansi16: "3"},
			light: shade{rgb: "#fad7b5", ansi256: "223", ansi16: "1"},
		},
		chart.Fill + 9: {
			dark:  shade{rgb: "#602a55", ansi256: "89", ansi16: "5"},
			light: shade{rgb: "#f7cdeb", ansi256: "225", ansi16: "5"},
		},

		// A scale that moves steadily away from the background's lightness.
		chart.Heat:     {dark: shade{rgb: "#221a3d", ansi256: "17"}, light: shade{rgb: "#f6f7e4", ansi256: "230"}},
		chart.Heat + 1: {dark: shade{rgb: "#35356f", ansi256: "18"}, light: shade{rgb: "#dcefb4", ansi256: "193"}},
		chart.Heat + 2: {dark: shade{rgb: "#30568a", ansi256: "25"}, light: shade{rgb: "#a9dcb3", ansi256: "151"}},
		chart.Heat + 3: {dark: shade{rgb: "#26778f", ansi256: "31"}, light: shade{rgb: "#6cc3ba", ansi256: "79"}},
		chart.Heat + 4: {dark: shade{rgb: "#21988b", ansi256: "36"}, light: shade{rgb: "#38a3c0", ansi256: "38"}},
		chart.Heat + 5: {dark: shade{rgb: "#46ba73", ansi256: "78"}, light: shade{rgb: "#2478b3", ansi256: "32"}},
		chart.Heat + 6: {dark: shade{rgb: "#98d648", ansi256: "149"}, light: shade{rgb: "#234e9f", ansi256: "25"}},
		chart.Heat + 7: {dark: shade{rgb: "#f2e85a", ansi256: "227"}, light: shade{rgb: "#182a75", ansi256: "18"}},
	}
}

// Paper returns a role's colour on white, for figures.
func Paper(role chart.Role) color.Color {
	if role == chart.Plain {
		return color.Black
	}
	return lipgloss.Color(swatches()[role].light.rgb)
}

// Theme is how one terminal draws.
type Theme struct {
	// ASCII limits output to ASCII.
	ASCII bool
	// Shaded reports whether regions get a background colour.
	Shaded bool
	// Coloured is false where curves must differ in their strokes alone.
	Coloured bool
	// Styled is false where no escape sequence may be written.
	Styled bool

	sequences, inks [chart.RoleCount]string
}

// New returns the theme for a terminal's colour profile and background.
func New(profile colorprofile.Profile, dark, ascii bool) *Theme {
	t := &Theme{ASCII: ascii, Shaded: profile >= colorprofile.ANSI256, Styled: profile > colorprofile.NoTTY}
	t.Coloured = profile >= colorprofile.ANSI
	if !t.Styled {
		return t
	}
	for role, s := range swatches() {
		colour := s.light
		if dark {
			colour = s.dark
		}
		// Lip Gloss gives no sequence by itself, so take what it puts before a character.
		rendered := colour.style(chart.Role(role), profile).Render("@")
		t.sequences[role], _, _ = strings.Cut(rendered, "@")
		ink := lipgloss.NewStyle().Foreground(colour.style(chart.Role(role), profile).GetBackground())
		t.inks[role], _, _ = strings.Cut(ink.Render("@"), "@")
	}
	return t
}

// style is the nearest that a profile comes to a role's shade.
func (s shade) style(role chart.Role, profile colorprofile.Profile) lipgloss.Style {
	style := lipgloss.NewStyle()
	switch {
	case s.rgb == "":
		return style
	case profile == colorprofile.ANSI256 && role.IsFill():
		return style.Background(lipgloss.Color(s.ansi256))
	case profile > colorprofile.ANSI256 && role.IsFill():
		return style.Background(lipgloss.Color(s.rgb))
	case profile >= colorprofile.ANSI256:
		return style.Foreground(profile.Convert(lipgloss.Color(s.rgb)))
	case profile == colorprofile.ANSI && s.ansi16 != "":
		return style.Foreground(lipgloss.Color(s.ansi16))
	case role.IsFill(), role == chart.Faint, role == chart.Frame:
		return style.Faint(true)
	}
	return style
}

// Sequence is the escape sequence that selects a role's colour.
func (t *Theme) Sequence(role chart.Role) string { return t.sequences[role] }

// Ink is the escape sequence that writes in a region's background colour, as a half block needs.
func (t *Theme) Ink(fill chart.Role) string { return t.inks[fill] }
