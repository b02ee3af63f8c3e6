package canvas

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/vt"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// scribble writes words of narrow and wide characters over one another.
func scribble(c Canvas, random *rand.Rand, count int) {
	words := []string{"prey", " ", "捕食者", "x山", "⣿⠁", "        "}
	for range count {
		style := Style{Role: chart.Role(random.IntN(int(chart.Fill))), Reverse: random.IntN(5) == 0}
		c.Text(random.IntN(c.Width), random.IntN(c.Height), words[random.IntN(len(words))], style)
	}
}

func TestChangesLeaveTheScreenAsAWholeRedrawWould(t *testing.T) {
	const width, height = 30, 3
	look := theme.New(colorprofile.ANSI256, true, false)
	random := rand.New(rand.NewPCG(1, 2))
	updated := vt.NewEmulator(width, height)
	var previous Canvas
	for frame := range 500 {
		c := New(width, height, look)
		copy(c.cells, previous.cells)
		scribble(c, random, 1+random.IntN(4))
		_, _ = updated.WriteString(c.ChangesFrom(previous))
		redrawn := vt.NewEmulator(width, height)
		_, _ = redrawn.WriteString(strings.ReplaceAll(c.String(), "\n", "\r\n"))
		if got, want := updated.String(), redrawn.String(); got != want {
			t.Fatalf("frame %d is\n%s\nwant\n%s", frame, got, want)
		}
		previous = c
	}
}

func TestChangesHoldOnlyWhatChanged(t *testing.T) {
	look := theme.New(colorprofile.ANSI256, true, false)
	showing := func(text string) Canvas {
		c := New(40, 2, look)
		c.Text(0, 1, text, As(chart.Plain))
		return c
	}
	before := showing("h = 0.10 and the rest stays")
	if got := showing("h = 0.10 and the rest stays").ChangesFrom(before); got != "" {
		t.Errorf("an equal picture sends %q", got)
	}
	if got, want := showing("h = 0.12 and the rest stays").ChangesFrom(before), "\x1b[2;8H2"; got != want {
		t.Errorf("one digit sends %q, want %q", got, want)
	}
	if got := New(41, 2, look).ChangesFrom(before); got != "\x1b[2J" {
		t.Errorf("a blank picture of another size sends %q, want the screen erased", got)
	}
}
