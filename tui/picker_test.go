package tui

import (
	"image"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/presets"
)

func (d driver) picker() *picker {
	d.t.Helper()
	p, ok := d.dialog.(*picker)
	if !ok {
		d.t.Fatalf("the picker is not open:\n%s", d.screen())
	}
	return p
}

func (d driver) wantPreview(target string) driver {
	d.t.Helper()
	d.shows("Time series")
	if run := d.picker().preview.run; run == nil || run.Scene.Arguments() != target {
		d.t.Errorf("no preview of %s:\n%s", target, d.screen())
	}
	return d
}

// firstTarget is a built-in model's first preset.
func firstTarget(t *testing.T, name string) string {
	t.Helper()
	m, err := presets.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return name + "/" + m.Presets[0].Name
}

func TestPickerOpensOnItsFirstHeading(t *testing.T) {
	open(t, "").shows("new model", "One species", "▸ rosenzweig-macarthur")
}

func TestPickerGroupsEveryModel(t *testing.T) {
	d := open(t, "").resize(120, 60).shows("One species")
	_, width := d.picker().listLayout(canvas.New(d.width, d.height, d.theme))
	var list []string
	for _, line := range strings.Split(d.screen(), "\n")[3 : d.height-2] {
		list = append(list, strings.Trim(string([]rune(line)[:width]), "│▸ "))
	}
	list = withoutBlanks(list)
	want := []string{
		"new model",
		"One species", "logistic-harvest", "allee", "spruce-budworm", "ricker", "stage-structure",
		"Competition", "lotka-volterra-competition", "resource-competition",
		"Predators, parasitoids and", "disease",
		"lotka-volterra", "rosenzweig-macarthur", "bazykin", "hastings-powell", "nicholson-bailey", "sir",
		"Seasons, pulses, lags,", "chance and space",
		"seasonal-predator", "pulsed-harvest", "lagged-logistic", "small-population", "patch-chain",
		"Crime paper", "crime-effort", "crime-yield",
		"Switching paper", "switching-harvest",
		"Group-defense paper", "group-defense", "group-defense-1999",
		"Refuge paper", "dispersal", "dispersal-harvest", "refuge-constant", "refuge-threshold",
		"Discrete paper", "discrete-harvest",
	}
	if !slices.Equal(list, want) {
		t.Errorf("the list is %q", list)
	}
}

func TestPickerStartsOnAFirstModelAndThenOnTheOpenOne(t *testing.T) {
	d := open(t, "").wantPreview("rosenzweig-macarthur/cycle")
	d.keys("enter").shows("Hopf at K = 3.").wantCommand("rosenzweig-macarthur/cycle")
	d.keys("p m").shows("Choose a model").wantPreview("rosenzweig-macarthur/focus")
	d.keys("'crime'").wantPreview("crime-effort/dataset1")
	d.keys("esc").wantPreview("rosenzweig-macarthur/focus")
}

func TestPickerStartsOnTheFoldersFilesAndShowsTheirFaults(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.ode", "#: source Textbook model\nx'=1-x")
	write(t, "b.ode", "x'=nothing")
	d := open(t, "").wantPreview("a.ode")
	d.find("new model")
	if own, builtIn := d.find("In this folder").Y, d.find("│ One species  ").Y; builtIn != own+3 {
		t.Errorf("the folder's two files do not lead the list:\n%s", d.screen())
	}
	d.keys("down right enter").shows("This file cannot be opened", "nothing")
	if d.picker().preview.run != nil {
		t.Error("a broken file keeps another's preview")
	}
	d.keys("down").wantPreview(firstTarget(t, "logistic-harvest"))
}

func TestPickerAnswersKeysBeforeThePreview(t *testing.T) {
	d := open(t, "").keys("'crime'").wantPreview("crime-effort/dataset1").keys("down right")
	d.find("▸dataset2")
	d.find("computing")
	if d.picker().preview.run != nil {
		t.Error("the plots of another preset are shown")
	}
	d.wantPreview("crime-yield/dataset2")
	p := d.picker()
	d.keys("up enter")
	if p.preview.worker.busy {
		t.Error("the preview outlives the picker")
	}
}

func TestPickerFilters(t *testing.T) {
	for filter, target := range map[string]string{
		"'harvest'":  "discrete-harvest/stationary",
		"'textbook'": firstTarget(t, "allee"),
		"'sated'":    "bazykin/cycle",
		"'troughs'":  "lotka-volterra/deep-troughs",
	} {
		open(t, "").keys(filter).wantPreview(target)
	}
}

func TestPickerFollowsTheMouse(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {200, 55}} {
		d := open(t, "refuge-constant/focus").resize(size[0], size[1]).keys("m").shows("Refuge paper")
		d.keys("down up").drag(d.find("Refuge paper")).wantPreview("refuge-constant/focus")
		d.drag(d.find("refuge-threshold")).wantPreview("refuge-threshold/below")
		d.drag(d.find("  above ").Add(image.Pt(2, 0))).wantCommand("refuge-threshold/above")
	}
}

func TestPickerReachesEveryPresetAndAllTheText(t *testing.T) {
	d := open(t, "").shows("Presets")
	for range d.picker().entries {
		d.keys("down")
		entry, all := d.picker().chosen()
		for _, preset := range all {
			d.find("▸" + presetName(preset) + " ")
			d.keys("right")
		}
		seen := d.screen()
		for range d.picker().hiddenRows {
			d.send(tea.KeyPressMsg{Code: tea.KeyPgDown})
			seen += d.screen()
		}
		m := entry.scene.Model
		for word := range strings.FieldsSeq(strings.Join(m.About, " ") + " " + m.Source) {
			if !strings.Contains(seen, word) && !strings.Contains(word, "-") { // lines also break at hyphens
				t.Errorf("%s: %q is out of reach", entry.name, word)
			}
		}
	}
}
