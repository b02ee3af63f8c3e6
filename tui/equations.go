package tui

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// continuation indents the later lines of a long equation.
const continuation = "  "

// equationLines breaks the equations to fit the inside of a box as wide as c.
func equationLines(c canvas.Canvas, m *dynamics.Model) []string {
	var lines []string
	for _, equation := range m.Equations {
		lines = append(lines, breakFormula(equation, c.Width-4)...)
	}
	return lines
}

// breakFormula breaks before a sum's term where it can, else before a factor, and never inside a name.
func breakFormula(formula string, width int) []string {
	var lines []string
	rest := []rune(formula)
	for width > 2*len(continuation) && len(rest) > width {
		end := width
		for _, operators := range []string{"+-", "*/", "(),^=<> "} {
			if at := lastOperator(rest[:width+1], operators); at > width/2 {
				end = at
				break
			}
		}
		lines = append(lines, string(rest[:end]))
		rest = append([]rune(continuation), rest[end:]...)
	}
	return append(lines, string(rest))
}

func lastOperator(text []rune, operators string) int {
	for at, r := range slices.Backward(text) {
		if strings.ContainsRune(operators, r) {
			return at
		}
	}
	return -1
}

func equationsHeight(c canvas.Canvas, m *dynamics.Model) int { return len(equationLines(c, m)) + 2 }

// tokens splits a formula into its names and numbers, and what lies between them.
func tokens(formula string) []string {
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }
	var all []string
	for formula != "" {
		first, _ := utf8.DecodeRuneInString(formula)
		end := strings.IndexFunc(formula, func(r rune) bool { return inWord(r) != inWord(first) })
		if end < 0 {
			end = len(formula)
		}
		all = append(all, formula[:end])
		formula = formula[end:]
	}
	return all
}

// drawEquations highlights the selected slider's name, and scrolls to the first line that has it.
func (s *session) drawEquations(c canvas.Canvas) {
	name := sliderOf(s.scene, s.slider).Name
	isSelected := func(token string) bool { return strings.EqualFold(token, name) }
	lines := equationLines(c, s.scene.Model)
	first := slices.IndexFunc(lines, func(line string) bool { return slices.ContainsFunc(tokens(line), isSelected) })
	inside := padded(c.Box("Equations", ""))
	scrollList{count: len(lines), selected: first}.draw(c, inside, func(i int, row canvas.Canvas) {
		x := 0
		for _, token := range tokens(lines[i]) {
			style := canvas.As(chart.Plain)
			if isSelected(token) {
				style = canvas.Style{Role: chart.Accent, Bold: true, Reverse: true}
			}
			x = row.Text(x, 0, token, style)
		}
	})
}
