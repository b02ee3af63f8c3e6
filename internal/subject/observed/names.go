package observed

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The vocabulary of headers, in the singular and without accents, with a space between words.
const (
	timeWords = "t time year yr day week wk month hour hr minute second generation date datetime timestamp " +
		"timestep timepoint step jahr zeit tag woche datum annee temps jour semaine ano anno tiempo tempo dia " +
		"semana fecha jaar tijd dag"
	dateWords   = "date datum fecha"
	amountWords = "individual ind count counted number no num n of density abundance population pop size biomass " +
		"volume total mean observed obs value amount pelt cell animal concentration"
	unitWords = "d h s min sec y a per ml l ul μl mg g kg m cm km ha mol mmol umol thousand million hundred k x e " +
		"unit percent yyyy mm dd"
	// derivedWords mark a column that is about a quantity without being it.
	derivedWords = "sd se sem std stdev stderr err error var variance cv ci lower upper lo hi max log ln sqrt " +
		"dead death birth egg ratio rate change growth delta diff residual predicted fitted id killed eaten"
	treatmentWords = "treatment treat trt experiment exp condition group site location scenario strain dose"
	replicateWords = "replicate rep repl replication repeat"
	remarkWords    = "note comment remark observer"
	summaryWords   = "total sum mean average median min max minimum maximum sd stdev"
	// predatorWords only order the columns in an example, which would otherwise put the lynx first.
	predatorWords = "predator lynx wolf fox didinium rotifer parasitoid wasp owl stoat weasel shark consumer"
)

func among(word, vocabulary string) bool {
	for known := range strings.SplitSeq(vocabulary, " ") {
		if word == known {
			return true
		}
	}
	return false
}

// name is a header or a meaning as words: in lower case, in the singular and without accents.
type name struct {
	// main holds the words outside brackets, and aside those within.
	main, aside []string
}

func nameOf(text string) name {
	text = shown(text)
	outside := withoutBrackets(text)
	return name{wordsOf(outside), wordsOf(strings.TrimPrefix(text, outside))}
}

// withoutBrackets returns what comes before the first bracket.
func withoutBrackets(text string) string {
	if i := strings.IndexAny(text, "([{"); i >= 0 {
		return strings.TrimSpace(text[:i])
	}
	return text
}

// wordsOf splits at punctuation, around digits and within camelCase.
func wordsOf(text string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range norm.NFKD.String(text) {
		if unicode.Is(unicode.Mn, r) {
			continue
		}
		startsWord := unicode.IsDigit(r) != unicode.IsDigit(last) || (unicode.IsUpper(r) && unicode.IsLower(last))
		if startsWord {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	words := strings.FieldsFunc(
		spaced.String(),
		func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) },
	)
	for i, word := range words {
		words[i] = singular(word)
	}
	return words
}

// singular knows the regular English plurals, and those of a few animals.
func singular(word string) string {
	if len(word) <= len("obs") || word == "temps" || word == "species" {
		return word
	}
	if word == "mice" {
		return "mouse"
	}
	endings := []Pair{
		{
			"lves",
			"lf",
		},
		{"ies", "y"},
		{"xes", "x"},
		{"shes", "sh"},
		{"ches", "ch"},
		{"sses", "ss"},
		{"ss", "ss"},
		{"s", ""},
	}
	for _, ending := range endings {
		if stem, ok := strings.CutSuffix(word, ending.Name); ok {
			return stem + ending.Value
		}
	}
	return word
}

func (n name) isBlank() bool { return len(n.main)+len(n.aside) == 0 }

func (n name) has(vocabulary string) bool {
	return slices.ContainsFunc(n.main, func(word string) bool { return among(word, vocabulary) })
}

// isTime reports a name such as "Year" or "sampling day", but not "eggs per day".
func (n name) isTime() bool { return n.has(timeWords) && !n.has("per") && !n.has(derivedWords) }

// isOnly reports a name with words from this vocabulary and no others, apart from numbers.
func (n name) isOnly(vocabulary string) bool {
	isOther := func(word string) bool { return !among(word, vocabulary) && !isNumber(word) }
	return n.has(vocabulary) && !slices.ContainsFunc(n.main, isOther)
}

// without removes a run of words, and reports whether it was there.
func without(words, run []string) ([]string, bool) {
	for i := 0; len(run) > 0 && i+len(run) <= len(words); i++ {
		if slices.Equal(words[i:i+len(run)], run) {
			return slices.Concat(words[:i], words[i+len(run):]), true
		}
	}
	return nil, false
}

// lookUp returns the positions of the names that a person may mean, by the strictest test that any passes.
func lookUp(typed string, names []string) []int {
	lower := strings.ToLower(strings.TrimSpace(typed))
	words := wordsOf(typed)
	tests := []func(string) bool{
		func(name string) bool { return name == typed },
		func(name string) bool { return strings.ToLower(printable(name)) == lower },
		func(name string) bool { return sameNumber(name, typed) },
	}
	if lower != "" && !isNumber(lower) {
		tests = append(tests,
			func(name string) bool { return len(words) > 0 && slices.Equal(nameOf(name).main, words) },
			func(name string) bool {
				_, ok := without(wordsOf(name), words)
				return ok
			},
			func(name string) bool { return strings.Contains(strings.ToLower(printable(name)), lower) })
	}
	for _, test := range tests {
		var found []int
		for i, name := range names {
			if test(name) {
				found = append(found, i)
			}
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}
