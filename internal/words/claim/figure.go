package claim

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Figure is a printed number.
type Figure struct {
	Value float64
	// LastDigit is the unit of the last printed digit. It is 0 for a figure that is meant exactly: a fraction,
	// or a whole number of one digit, as in the equilibrium (1, 0).
	LastDigit float64
}

// Parse reads a Statement's Printed, such as 0.50, -1.2e-3 or 1/3. It reports false for a word.
func Parse(printed string) (Figure, bool) {
	if above, below, isFraction := strings.Cut(printed, "/"); isFraction {
		numerator, isNumber := Parse(above)
		denominator, _ := Parse(below)
		value := numerator.Value / denominator.Value
		return Figure{Value: value}, isNumber && math.Abs(value) <= math.MaxFloat64
	}
	value, err := strconv.ParseFloat(printed, 64)
	if err != nil {
		return Figure{}, false
	}
	if len(strings.TrimPrefix(printed, "-")) == 1 {
		return Figure{Value: value}, true
	}
	mantissa, power, _ := strings.Cut(printed, "e")
	exponent, _ := strconv.Atoi(power)
	_, decimals, _ := strings.Cut(mantissa, ".")
	return Figure{Value: value, LastDigit: math.Pow10(exponent - len(decimals))}, true
}

func valueOf(printed string) float64 {
	f, _ := Parse(printed)
	return f.Value
}

const (
	decimal = `(?:\d+\.\d+|\d+|\.\d+)`
	power   = `\^ *(?:\( *([+-]? *\d+) *\)|([+-]? *\d+))`
)

var (
	// unsignedFigure has the mantissa, and then the exponent in one of its groups. That of "*10-3" was a
	// superscript before it was pasted.
	unsignedFigure = regexp.MustCompile(
		`^(` + decimal + `)(?:\.?[eEdD]([+-]?\d+)| *[*xX] *10 *(?:` + power + `|(-\d+)))?`)
	barePower    = regexp.MustCompile(`^10` + power)
	denominator  = regexp.MustCompile(`^ */ *(` + decimal + `)`)
	superscripts = regexp.MustCompile(`[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
)

// cutFigure splits off the number without a sign that text starts with. printed is empty if there is none.
func cutFigure(text string) (printed, rest string) {
	if found := barePower.FindStringSubmatch(text); found != nil {
		return "1e" + packed(found[1:]), text[len(found[0]):]
	}
	found := unsignedFigure.FindStringSubmatch(text)
	if found == nil {
		return "", text
	}
	printed, rest = found[1], text[len(found[0]):]
	if exponent := packed(found[2:]); exponent != "" {
		return printed + "e" + exponent, rest
	}
	if below := denominator.FindStringSubmatch(rest); below != nil {
		return printed + "/" + below[1], rest[len(below[0]):]
	}
	return printed, rest
}

func packed(parts []string) string { return strings.ReplaceAll(strings.Join(parts, ""), " ", "") }

// zeroLike is a zero with as many decimals as a figure has.
func zeroLike(printed string) string {
	if strings.Contains(printed, "/") {
		return "0"
	}
	mantissa, power, hasPower := strings.Cut(printed, "e")
	zero := "0"
	if _, decimals, found := strings.Cut(mantissa, "."); found {
		zero += "." + strings.Repeat("0", len(decimals))
	}
	if hasPower {
		zero += "e" + power
	}
	return zero
}

// plain rewrites what a PDF or LaTeX puts in a table, so that each sign has one form.
func plain(text string) string {
	text = norm.NFKC.String(superscripts.ReplaceAllString(text, "^$0"))
	text = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‒", "-", "⁄", "/").Replace(text)
	return strings.NewReplacer(
		"+/-", "±", "+-", "±", "∓", "±", `\pm`, "±", `\mp`, "±",
		"×", "*", "·", "*", "⋅", "*", "∗", "*", `\times`, "*", `\cdot`, "*", "**", "^", "ˆ", "^",
		"≈", "=", "≃", "=", "≅", "=", `\approx`, "=", "~", " ", "ı", "i",
		"[", "(", "]", ")", "&", ",", "$", "", "{", "", "}", "", `\,`, " ", `\`, " ",
	).Replace(text)
}

// spelledOut writes a name as a model file would: β_1 as beta1.
func spelledOut(name string) string {
	const greek = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho " +
		"sigma sigma tau upsilon phi chi psi omega"
	var spelled strings.Builder
	for _, letter := range strings.ToLower(name) {
		switch {
		case letter >= 'α' && letter <= 'ω':
			spelled.WriteString(strings.Fields(greek)[letter-'α'])
		case letter != '_':
			spelled.WriteRune(letter)
		}
	}
	return spelled.String()
}
