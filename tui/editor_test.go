package tui

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/subject/catalog"
)

const decay = "x'=a-b*x\npar a=1,b=1\n"

// openFile opens mine.ode, in a folder of its own.
func openFile(t *testing.T, contents string) driver {
	t.Chdir(t.TempDir())
	write(t, "mine.ode", contents)
	return open(t, "mine.ode")
}

func asVisitor(o *Options) {
	o.Visit = &classroom.Visit{}
	o.Catalog = catalog.Sealed("")
}

func (d driver) paste(text string) driver {
	d.send(tea.PasteMsg{Content: text})
	return d
}

// read has the text read without the pause for further keys.
func (d driver) read() driver {
	d.t.Helper()
	done := false
	d.onceRead(func() { done = true })
	d.until("the text read", func() bool { return done })
	return d
}

func (d driver) retype(text string) driver { return d.keys("ctrl+a").paste(text).read() }

func (d driver) wantText(want string) {
	d.t.Helper()
	if d.draft.text != want {
		d.t.Errorf("the text is %.200q, want %.200q", d.draft.text, want)
	}
}

func (d driver) printed() string {
	var output strings.Builder
	d.printDraft(&output)
	return output.String()
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q (%v)", path, got, want, err)
	}
}

func TestThePlotsFollowTheText(t *testing.T) {
	d := openFile(t, decay).keys("E '+q'").shows("q has no value, so it became a slider at 1.", "(unsaved)")
	d.keys("'uota*'").read().shows("Line 1, column 1", "!1 x'=a-b*x+quota*", "Phase line")
	d.keys("'2'").read().shows("quota has no value").keys("esc").shows("x 3")
	if got := len(d.scene.Model.Parameters); got != 3 {
		t.Errorf("%d parameters, want a, b and quota", got)
	}
	d.keys("s enter").shows("mine.ode exists").keys("y").shows("Saved mine.ode")
	wantFile(t, "mine.ode", "x'=a-b*x+quota*2\npar a=1,b=1\npar quota=1\n")
	d.wantCommand("mine.ode")
	d.keys("q")
	if d.ctx.Err() == nil || d.printed() != "" {
		t.Error("saved text was taken for unsaved")
	}
}

func TestOpeningAndClosingChangesNothing(t *testing.T) {
	d := open(t, "rosenzweig-macarthur/cycle").keys("l")
	before := d.scene
	if screen := d.keys("E").shows("intake=a*x").screen(); strings.Contains(screen, "#: title") {
		t.Errorf("it opened at the comments:\n%s", screen)
	}
	d.keys("'+1'").read().keys("ctrl+z").read().keys("esc")
	if !d.scene.Equal(before) || d.scene.Target != before.Target || d.draft.unsaved() {
		t.Errorf("the state is %s, want %s", d.scene.Arguments(), before.Arguments())
	}
}

func TestMovedSlidersStayAndEditedValuesWin(t *testing.T) {
	d := openFile(t, decay).keys("enter '6' enter down enter '3' enter space n E")
	d.retype("y'=-y").retype("x'=a-b*x\npar a=1,b=2") // a version without them comes between
	d.wantCommand("- --set a=6 --log --pin b=3")
	d.keys("esc u u").wantCommand("- --set a=6")
}

func TestEditingKeepsTheFilesOwnForm(t *testing.T) {
	d := openFile(t, "# caf\xe9\r\nx'=a-x\t# tab\r\npar a=1\r\ndone\r\nnotes")
	d.keys("E home right right right 'k*' ctrl+s enter").shows("exists").keys("y").shows("Saved")
	wantFile(t, "mine.ode", "# caf\xe9\r\nx'=k*a-x\t# tab\r\npar a=1\r\npar k=1\r\ndone\r\nnotes")
}

func TestEditingKeys(t *testing.T) {
	for keys, want := range map[string]string{
		"'qs?'":                               "ab\tcdqs?\n捕e\u0301f",
		"backspace backspace backspace":       "ab\n捕e\u0301f",
		"left delete":                         "ab\tc\n捕e\u0301f",
		"delete":                              "ab\tcd捕e\u0301f",
		"right backspace":                     "ab\tcd捕e\u0301f",
		"right right right '+'":               "ab\tcd\n捕e\u0301+f",
		"ctrl+w":                              "ab\t\n捕e\u0301f",
		"left ctrl+u":                         "d\n捕e\u0301f",
		"home ctrl+k enter":                   "\n\n捕e\u0301f",
		"down up '1'":                         "ab\tcd1\n捕e\u0301f",
		"shift+left shift+left '1'":           "ab\t1\n捕e\u0301f",
		"'12' enter '3' ctrl+z ctrl+z":        "ab\tcd12\n捕e\u0301f",
		"ctrl+a delete ctrl+z ctrl+y 'x' tab": "x ",
	} {
		d := open(t, "refuge-constant").keys("E")
		d.draft.keyboard = newKeyboard("ab\tcd\n捕e\u0301f")
		d.keys("end " + keys)
		if d.draft.text != want {
			t.Errorf("%s: got %q, want %q", keys, d.draft.text, want)
		}
	}
}

func TestLongTextIsNeverCut(t *testing.T) {
	text := strings.Repeat("#\n", 12000) + "x'=1-x # " + strings.Repeat("é", 20000)
	d := open(t, "refuge-constant").keys("E").retype(text).keys("backspace 'end'").shows("ééend", "line 12001")
	text = strings.TrimSuffix(text, "é") + "end"
	d.paste(strings.Repeat("#", catalog.MostBytes)).shows("nothing was inserted").wantText(text)
	d.retype("x'=-x\r\n\x1b[2J").wantText("x'=-x\n[2J")
}

func TestUnsavedTextIsNotDroppedUnasked(t *testing.T) {
	ways := []string{"esc q", "ctrl+c", "esc u", "esc m 'dispersal' enter", "ctrl+r", "esc m 'new' enter"}
	for _, keys := range ways {
		d := open(t, "refuge-constant").keys("m 'new' enter").shows("Equations").keys("'+'")
		text := d.draft.text
		d.keys(keys).shows("is not saved", "y/n").keys("n").wantText(text)
		if d.ctx.Err() != nil || !strings.Contains(d.printed(), text) {
			t.Errorf("%s: it quit, or would print %q", keys, d.printed())
		}
		if keys == "esc u" {
			d.keys("u y").wantCommand("refuge-constant/focus")
		}
	}
}

func TestTextWithAnErrorIsSavedAsTyped(t *testing.T) {
	d := openFile(t, decay).keys("E '+(' ctrl+s ctrl+u 'b.ode' enter").shows("Saved b.ode as typed")
	wantFile(t, "b.ode", d.draft.text)
	wantFile(t, "mine.ode", decay)
}

func TestAChangeOnDiskLosesNeitherText(t *testing.T) {
	d := openFile(t, decay).keys("E")
	write(t, "mine.ode", "x'=2-x")
	d.shows("Reloaded", "1 x'=2-x").keys("end '+1'")
	write(t, "mine.ode", "x'=5-x")
	d.shows("mine.ode has changed on disk").wantText("x'=2-x+1")
	d.keys("ctrl+s enter").shows("Overwrite those changes?").keys("n esc")
	wantFile(t, "mine.ode", "x'=5-x")
	d.keys("ctrl+r y").read().keys("esc").shows("x 5").wantCommand("mine.ode")
}

func TestAVisitorTypesWithoutFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "f.tab", "2\n0\n1\n0\n1\n")
	const withTable = "table f f.tab\nx'=f(0.5)-x"
	open(t, "refuge-constant").keys("E").retype(withTable).keys("esc").shows("x 0.5")
	d := open(t, "refuge-constant", asVisitor).keys("E").retype(withTable).shows("opens no files")
	d.retype("x'=k-x").keys("esc enter '4' enter").shows("x 4").saver.ask()
	for d.clipboard == "" {
		(<-d.results)()
	}
	m, err := dynamics.Parse("copied.ode", []byte(d.clipboard))
	if err != nil || m.Default.Values.Parameters[0] != 4 {
		t.Errorf("the clipboard holds %q: %v", d.clipboard, err)
	}
}

func TestATeachersTypedModelReachesTheClass(t *testing.T) {
	l := present(t, "refuge-constant")
	student := l.join(t)
	l.teacher.keys("E").retype("z'=7-z")
	student.shows("z 7").wantCommand("presented-refuge-constant")
	student.keys("E '+1' esc").read().shows("z 8", "f rejoins")
	l.teacher.retype("z'=2-z")
	student.keys("f").shows("Drop it, and follow the teacher?").keys("y").shows("z 2", "following")
}

func TestTheEditorFitsEveryViewAndSize(t *testing.T) {
	for view := range len(open(t, "refuge-constant").views) {
		d := open(t, "refuge-constant").keys(fmt.Sprint(view+1, " E"))
		for _, size := range [][2]int{{60, 16}, {80, 24}, {132, 16}, {140, 45}} {
			d.resize(size[0], size[1]).find("Esc done")
			if !d.screenIsSound() {
				t.Errorf("at %v:\n%s", size, d.screen())
			}
		}
	}
}

// writes passes on each write.
type writes chan []byte

func (w writes) Write(data []byte) (int, error) {
	w <- bytes.Clone(data)
	return len(data), nil
}

func TestCtrlLRepaintsAVisitorsScreen(t *testing.T) {
	d := open(t, "refuge-constant", asVisitor).quiet()
	sent := make(writes, 4) // the modes, two pictures and the modes again
	d.painter = startPainter(sent)
	d.View()
	<-sent
	first := <-sent
	d.keys("ctrl+l").painter.stop()
	if again := <-sent; !bytes.Equal(again, first) {
		t.Errorf("it sent %.80q, want the whole screen", again)
	}
}
