package tui

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"go.uber.org/goleak"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/presets"
)

var (
	monkeySeed   = flag.Uint64("monkey.seed", 1, "seed of the random events")
	monkeyEvents = flag.Int("monkey.events", 160, "random events for each model")
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

const monkeyKeys = "up down left right left right H L J K , . [ ] ] e a z space c b g p r u t T o x y " +
	"+ - < > 0 ( ) n d v D 1 1 2 3 4 5 tab esc esc enter i ? m s E E end F S O N R"

// monkeyEditorKeys end in Esc often enough that most events still reach the views.
// They leave out q, which quits where the terminal is too small to type in.
const monkeyEditorKeys = "backspace backspace delete enter home end up down left right pgdown shift+left shift+down " +
	"ctrl+a ctrl+k ctrl+u ctrl+w ctrl+t ctrl+z ctrl+y ctrl+g ctrl+r ctrl+s s k 2 + ( 捕 esc esc esc esc"

func (d driver) randomTyping(random *rand.Rand) {
	switch random.IntN(8) {
	case 0:
		d.paste(oneOf(random, "+k", "\nw'=-w\n", "\t\u0301\x1b\r\n", "\ndone\n"))
	case 1:
		d.read()
	default:
		d.keys(oneOf(random, strings.Fields(monkeyEditorKeys)...))
	}
}

func (d driver) randomEvent(random *rand.Rand) {
	at := tea.Mouse{X: random.IntN(d.width+5) - 2, Y: random.IntN(d.height+5) - 2, Button: tea.MouseLeft}
	switch random.IntN(40) {
	case 0:
		d.resize(random.IntN(401), random.IntN(121))
	case 1:
		d.resize(oneOf(random, 0, 1, 60, 61, 76, 80, 80), oneOf(random, 0, 16, 17, 24, 24))
	case 2, 3:
		d.send(tea.MouseClickMsg(at))
	case 4:
		d.send(tea.MouseMotionMsg(at))
	case 5:
		d.send(tea.MouseReleaseMsg(at))
	case 6:
		d.keys("enter '" + oneOf(random, "0", "1e-300", "1e300", "-1", "0.5", "7", "捕") + "' enter")
	case 7, 8, 9:
		d.until("the run", d.run.fresh)
	default:
		if d.typing && d.dialog == nil {
			d.randomTyping(random)
		} else {
			d.keys(oneOf(random, strings.Fields(monkeyKeys)...))
		}
	}
	for len(d.results) > 0 {
		d.send(<-d.results)
	}
}

// screenIsSound reports whether the screen fits the terminal and its character set, and no job has panicked.
func (d driver) screenIsSound() bool {
	screen := d.screen()
	lines := strings.Split(screen, "\n")
	tooWide := slices.ContainsFunc(lines, func(line string) bool { return ansi.StringWidth(line) > d.width })
	tooHigh := len(lines) > max(d.height, 1)
	notASCII := d.theme.ASCII && strings.ContainsFunc(screen, func(r rune) bool { return r > unicode.MaxASCII })
	return !tooWide && !tooHigh && !notASCII && !strings.Contains(d.notice.text, "internal error")
}

func TestRandomEvents(t *testing.T) {
	targets := presets.Names()
	for name, source := range map[string]string{
		"line.ode":   "x'=a+x-x^3\npar a=0.1",
		"bare.ode":   "x'=y\ny'=-x\ninit x=1",
		"cobweb.ode": "x(t+1)=r*x*(1-x)\npar r=3.2,unused=0\ninit x=0.1",
		"forced.ode": "x'=y\ny'=-x+a*sin(w*t)\naux 能量=ln(x)\npar a=1,w=2\n\" {a=2} 捕食者と被食者",
		"counts.ode": "prey'=prey*(a-predator)\npredator'=predator*(prey-1)\npar a=1\ninit prey=2,predator=1\n" +
			"#: view view=fit data=sample",
		"blowup.ode": "x'=x^2+a\ny'=1/b\npar a=1,b=1",
	} {
		path := filepath.Join(t.TempDir(), name)
		write(t, path, source)
		targets = append(targets, path)
	}
	for _, target := range targets {
		t.Run(filepath.Base(target), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(*monkeySeed, uint64(len(filepath.Base(target)))))
			d := open(t, target, func(o *Options) {
				o.Visit = &classroom.Visit{} // a visitor cannot write files
				o.Terminal.ASCII = random.IntN(3) == 0
			})
			for range *monkeyEvents {
				d.randomEvent(random)
				if !d.screenIsSound() {
					t.Fatalf("at %dx%d, in %s, with notice %q:\n%s",
						d.width, d.height, d.scene.Arguments(), d.notice.text, d.screen())
				}
			}
		})
	}
}

// Axes hold still and so depend on the way taken; a change of preset sets them afresh.
func TestOnceQuietTheScreenEqualsAFreshComputation(t *testing.T) {
	keys := strings.Fields("up down left right left right H L , . u a e 1 2")
	for _, target := range []string{
		"refuge-constant/focus", "refuge-threshold/ramp", "discrete-harvest/period2", "dispersal/focus",
		"rosenzweig-macarthur/cycle",
	} {
		t.Run(target, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(*monkeySeed, 2))
			d := open(t, target)
			for range 120 {
				d.keys(oneOf(random, keys...))
				if random.IntN(3) == 0 && len(d.results) > 0 {
					d.send(<-d.results)
				}
			}
			d.quiet().keys("c")
			fresh := open(t, target, func(o *Options) { o.Scene = d.scene })
			fresh.selection = d.selection
			fresh.sliders.lastStep = d.sliders.lastStep
			fresh.run.compute(d.run.shown) // only its axes are taken over
			if got, want := d.screen(), fresh.quiet().screen(); got != want {
				t.Errorf("after the keys:\n%s\nfresh:\n%s", got, want)
			}
		})
	}
}
