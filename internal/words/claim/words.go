package claim

import "strings"

// role is what a word does in a line.
type role int

const (
	filler role = iota
	// preposition is a filler after which a preset hides a word of the same name, as in "at focus".
	preposition
	presetWord
	nearWord
	startWord
	equilibriumWord
	interiorWord
	originWord
	absentWord
	ordinalWord
	eigenvalueWord
	// figureWord is followed by a figure, of the Measure that is its meaning.
	figureWord
	stabilityWord
	kindWord
	criticalityWord
	cycleWord
	bifurcationWord
)

// term is a group of phrases that mean the same. The first is the one to suggest.
type term struct {
	role    role
	meaning string
	phrases []string
}

// The kinds of bifurcation that the reader treats apart from the others.
const (
	hopf          = "hopf"
	fold          = "fold"
	flip          = "flip"
	neimarkSacker = "neimark-sacker"
	cycleFold     = "cycle-fold"
	cycleBranch   = "cycle-branch"
	branchPoint   = "undetermined"
)

// vocabulary lists every word of a claim. The abbreviations are those of AUTO and MatCont.
func vocabulary() []term {
	var terms []term
	add := func(r role, meaning, phrases string) {
		terms = append(terms, term{role: r, meaning: meaning, phrases: strings.Split(phrases, ", ")})
	}
	add(filler, "", "a, an, the, and, is, are, has, of, it, its, occurs, bifurcation, point, value, "+
		"locally, asymptotically, linearly, real, complex, conjugate")
	add(preposition, "", "at, for, in, with, when, where")
	add(presetWord, "", "preset, set")
	add(nearWord, "", "near, nearest")
	add(startWord, "", "from, start, starting at, init")
	add(equilibriumWord, "", "equilibrium, equilibrium point, fixed point, steady state, eq")
	add(interiorWord, "", "coexistence, interior, positive, endemic, e*, e^*")
	add(originWord, "", "origin, trivial, extinction")
	add(absentWord, "", "without, no")
	for i, ordinal := range []string{"first, 1st", "second, 2nd", "third, 3rd", "fourth, 4th", "fifth, 5th"} {
		add(ordinalWord, string(rune('1'+i)), ordinal)
	}
	add(eigenvalueWord, "", "eigenvalues, eigenvalue, eigs, eig, pair, roots")
	add(figureWord, string(Trace), "trace, tr")
	add(figureWord, string(Determinant), "determinant, det")
	add(figureWord, string(Discriminant), "discriminant")
	add(figureWord, string(Period), "period")
	add(figureWord, string(Frequency), "frequency, omega, ω")
	add(stabilityWord, "stable", "stable, attracting, las")
	add(stabilityWord, "unstable", "unstable, repelling, not stable")
	add(kindWord, "node", "node")
	add(kindWord, "focus", "focus, spiral")
	add(kindWord, "saddle", "saddle")
	add(kindWord, "saddle-focus", "saddle focus, spiral saddle")
	add(kindWord, "center", "center, centre, neutrally stable")
	add(kindWord, "sink", "sink")
	add(kindWord, "source", "source, repeller, repellor")
	add(kindWord, "non-hyperbolic", "non hyperbolic")
	add(criticalityWord, "supercritical", "supercritical, super critical, super")
	add(criticalityWord, "subcritical", "subcritical, sub critical, sub")
	add(criticalityWord, "degenerate", "degenerate")
	add(cycleWord, "", "cycle, cycles, limit cycle, limit cycles, orbit, orbits, periodic orbit, periodic orbits, "+
		"periodic solution, periodic solutions, of a cycle, of a limit cycle, of a periodic orbit")
	for _, kind := range [][2]string{
		{hopf, "hopf, andronov hopf, hb"},
		{fold, "fold, saddle node, limit point, turning point, tangent, lp, sn"},
		{"transcritical", "transcritical, trans critical, tc"},
		{"pitchfork", "pitchfork"},
		{branchPoint, "branch point, branching, bp"},
		{flip, "flip, period doubling, doubling, pd"},
		{neimarkSacker, "neimark sacker, torus, ns"},
		{"border", "border, border collision, boundary equilibrium bifurcation"},
		{cycleFold, "cycle fold, cyclic fold, lpc"},
		{cycleBranch, "cycle branch, bpc"},
		{"homoclinic", "homoclinic, saddle loop"},
		{"heteroclinic", "heteroclinic"},
		{"snic", "snic, sniper, saddle node on a cycle, saddle node on the cycle, saddle node on a limit cycle, " +
			"saddle node on an invariant circle, saddle node on invariant circle, saddle node homoclinic"},
		{"bogdanov-takens", "bogdanov takens, takens bogdanov, bt"},
		{"cusp", "cusp, cp"},
		{"bautin", "bautin, generalized hopf, generalised hopf, gh"},
		{"zero-hopf", "zero hopf, fold hopf, zh"},
		{"hopf-hopf", "hopf hopf, double hopf, hh"},
	} {
		add(bifurcationWord, kind[0], kind[1])
	}
	add(filler, "", "loop, connection")
	return terms
}

// codimension is the number of parameters that locate a kind of bifurcation.
func codimension(kind string) int {
	switch kind {
	case "bogdanov-takens", "cusp", "bautin", "zero-hopf", "hopf-hopf":
		return 2
	}
	return 1
}

func isLoop(kind string) bool {
	return kind == "homoclinic" || kind == "heteroclinic" || kind == "snic"
}
