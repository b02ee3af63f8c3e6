package tui

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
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
	monkeyEvents = flag.Int("monkey.events", 250, "random events for each model")
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func (d driver) randomEvent(random *rand.Rand) {
	keys := strings.Fields("up down left right left right H L J K , . [ ] ] e a z space c b g p r u t T o x y + - < > 0 1 1 2 3 4 tab esc esc enter i ? m s end")
	at := tea.Mouse{X: random.IntN(d.width+5) - 2, Y: random.IntN(d.height+5) - 2, Button: tea.MouseLeft}
	switch choice := random.IntN(40); choice {
	case 0:
		d.send(tea.WindowSizeMsg{Width: random.IntN(401), Height: random.IntN(121)})
	case 1:
		d.send(tea.WindowSizeMsg{Width: []int{0, 1, 60, 61, 76, 80, 80}[random.IntN(7)], Height: []int{0, 16, 17, 24, 24}[random.IntN(5)]})
	case 2, 3:
		d.send(tea.MouseClickMsg(at))
	case 4:
		d.send(tea.MouseMotionMsg(at))
	case 5:
		d.send(tea.MouseReleaseMsg(at))
	case 6:
		d.keys("enter '" + []string{"0", "1e-300", "1e300", "-1", "0.5", "7", "捕"}[random.IntN(7)] + "' enter")
	case 7, 8, 9:
		d.until("the run", d.fresh)
	default:
		d.keys(keys[random.IntN(len(keys))])
	}
	for len(d.mail) > 0 {
		d.send(letter(<-d.mail))
	}
}

func TestRandomEvents(t *testing.T) {
	targets := presets.Names()
	for name, source := range map[string]string{
		"line.ode": "x'=a+x-x^3\npar a=0.1", "bare.ode": "x'=y\ny'=-x\ninit x=1", "cobweb.ode": "x(t+1)=r*x*(1-x)\npar r=3.2,unused=0\ninit x=0.1",
		"forced.ode": "x'=y\ny'=-x+a*sin(w*t)\naux 能量=ln(x)\npar a=1,w=2\n\" {a=2} 捕食者と被食者", "blowup.ode": "x'=x^2+a\ny'=1/b\npar a=1,b=1",
	} {
		targets = append(targets, filepath.Join(t.TempDir(), name))
		if err := os.WriteFile(targets[len(targets)-1], []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, target := range targets {
		t.Run(filepath.Base(target), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(*monkeySeed, uint64(len(filepath.Base(target)))))
			d := open(t, target, func(o *Options) {
				o.Visit, o.Terminal.ASCII = &classroom.Visit{}, random.IntN(3) == 0 // a visitor cannot write files
			})
			for range *monkeyEvents {
				d.randomEvent(random)
				screen := d.screen()
				lines := strings.Split(screen, "\n")
				for _, line := range lines {
					if ansi.StringWidth(line) > d.width || len(lines) > max(d.height, 1) || strings.Contains(d.notice.text, "internal error") ||
						d.theme.ASCII && strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII }) {
						t.Fatalf("at %dx%d, in %s, with notice %q:\n%s", d.width, d.height, d.scene.Arguments(), d.notice.text, screen)
					}
				}
			}
		})
	}
}

// Axes hold still and so depend on the way taken; a change of preset sets them afresh.
func TestOnceQuietTheScreenEqualsAFreshComputation(t *testing.T) {
	for _, target := range []string{"refuge-constant/focus", "refuge-threshold/ramp", "discrete-harvest/period2", "dispersal/focus", "rosenzweig-macarthur/cycle"} {
		t.Run(target, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(*monkeySeed, 2))
			d, keys := open(t, target), strings.Fields("up down left right left right H L , . u a e 1 2")
			for range 120 {
				if d.keys(keys[random.IntN(len(keys))]); random.IntN(3) == 0 && len(d.mail) > 0 {
					d.send(letter(<-d.mail))
				}
			}
			d.quiet().keys("c")
			fresh := open(t, target, func(o *Options) { o.Scene = d.scene })
			fresh.explore.run, fresh.explore.wanted.Model = d.run(), nil // only its axes are taken over
			fresh.slider, fresh.focus, fresh.frame.crossedFrom, fresh.frame.crossedAt = d.slider, d.focus, d.frame.crossedFrom, d.frame.crossedAt
			fresh.sync()
			if got, want := d.screen(), fresh.quiet().screen(); got != want {
				t.Errorf("after the keys:\n%s\nfresh:\n%s", got, want)
			}
		})
	}
}
