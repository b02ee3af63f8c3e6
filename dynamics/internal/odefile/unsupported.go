package odefile

import "strings"

// Features of XPPAUT that more than one kind of line can ask for.
const (
	volterraFeature    = "Volterra integral equations"
	markovFeature      = "Markov variables"
	optionFilesFeature = "option files (options)"
)

// hasIntegral reports whether text holds int{ or int[.
func hasIntegral(text string) bool {
	for i := range len(text) {
		if startsWithAny(text[i:], "{[") && endsWithIntegral(text[:i]) {
			return true
		}
	}
	return false
}

// endsWithIntegral reports whether the last word of text is int.
func endsWithIntegral(text string) bool {
	text = strings.TrimRight(text, " ")
	start := len(text) - len("int")
	return start >= 0 && strings.EqualFold(text[start:], "int") && !endsInName(text[:start])
}

// refuse reports a feature of XPPAUT that we lack, named in the plural.
func (r *reader) refuse(s span, feature string) error {
	return r.errorAt(s, "%s are not supported; this model needs XPPAUT itself", feature)
}

// unsupportedKeyword names the feature behind one of XPPAUT's keywords that we lack, or returns "".
func unsupportedKeyword(word string) string {
	// A keyword may be cut short, down to the given number of letters.
	abbreviates := func(keyword string, shortest int) bool {
		return len(word) >= shortest && strings.HasPrefix(keyword, word)
	}
	switch {
	case abbreviates("markov", 2):
		return markovFeature
	case abbreviates("volterra", 1):
		return volterraFeature
	case abbreviates("special", 2):
		return "special functions of arrays (networks)"
	case abbreviates("solve", 2):
		return "algebraic equations (solv)"
	case abbreviates("export", 2):
		return "external libraries (export)"
	case abbreviates("options", 2):
		return optionFilesFeature
	case abbreviates("mksol", 5):
		return "pH solutions (mksol)"
	}
	return ""
}

// unsupportedFunction names the feature behind one of XPPAUT's functions that we lack, or returns "".
func unsupportedFunction(name string) string {
	switch name {
	case "poisson":
		return "noise terms (" + name + ")"
	case "ishift":
		return "addresses in XPPAUT's memory (ishift)"
	}
	return ""
}
