package cli

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

func TestAModelOnStandardInput(t *testing.T) {
	t.Chdir(t.TempDir())
	const model = "x'=a-x\ny'=b-y\npar a=7,b=1"
	visitor := func(a *app) {
		a.visit = &classroom.Visit{}
		a.catalog = catalog.Sealed("")
	}
	for _, c := range []struct {
		line, input, want string
		status            int
		adjust            func(*app)
	}{
		{line: "analyze - --set a=3", input: model, want: "stable node  3  1"},
		{line: "analyze -", input: model, want: "stable node  7  1", adjust: visitor},
		{line: "simulate - --samples 2", input: model, want: "t,x,y\n0,0,0\n"},
		{line: "bifurcate - --vary a=0:1 --json", input: model, want: `"parameter": "a"`},
		{line: "export - -o saved.ode", input: model},
		{line: "check - --strict", input: model + "\n#: claim (7, 1)", want: "2 agree", adjust: visitor},
		{line: "check - --preset p", input: model + "\nset p {a=2}\n#: claim p: x=2\n#: claim y=3", want: "1 claim:"},
		{line: "check - --strict", input: model + "\n#: claim x=6", want: "1 differ", status: statusFailed},
		{line: "analyze -", input: "x'=k-x", want: `stdin:1:4: unknown name "k"`, status: statusFailed},
		{line: "analyze -", input: " \n", want: "standard input is empty", status: statusFailed},
		{line: "-", input: model, want: "needs a terminal", status: statusFailed},
		{line: "-", input: model, want: "new model", status: statusWrongCall, adjust: visitor},
		{
			line: "analyze -", input: "table f saved.ode\nx'=f(x)", want: "no files", status: statusFailed,
			adjust: visitor,
		},
		{
			line: "analyze -", want: "is a terminal", status: statusWrongCall,
			adjust: func(a *app) { a.inputIsTerminal = true },
		},
		{
			line: "analyze -", want: "limit of 1 MB", status: statusFailed,
			adjust: func(a *app) { a.input = rand.NewChaCha8([32]byte{}) }, // it never ends
		},
	} {
		var output strings.Builder
		a := &app{
			input: strings.NewReader(c.input), output: &output, errors: &output,
			catalog: catalog.Local(), terminal: theme.Detect(nil, true), width: 80,
		}
		if c.adjust != nil {
			c.adjust(a)
		}
		status := a.run(t.Context(), strings.Fields(c.line))
		if status != c.status || !strings.Contains(output.String(), c.want) {
			t.Errorf("%s: status %d and %q, want %d and %q", c.line, status, output.String(), c.status, c.want)
		}
	}
}
