package canvas

import (
	"image"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
)

func randomAxis(random *rand.Rand, label string) chart.Axis {
	size := math.Pow10(random.IntN(12) - 6)
	var span chart.Span
	if random.IntN(3) == 0 {
		span.Add(size, size*math.Pow(10, 8*random.Float64()*random.Float64()))
		return span.LogAxis(label)
	}
	span.Add(size*(random.Float64()-0.3), size*random.Float64())
	return span.Axis(label)
}

// wantEven checks that labels are whole numbers, at least two, and equally many cells apart along an axis.
func wantEven(t *testing.T, c Canvas, a chart.Axis, cells int, labels []string) {
	t.Helper()
	var places []int
	for _, label := range labels {
		v, err := strconv.ParseFloat(strings.Replace(label, "k", "e3", 1), 64)
		if err != nil {
			t.Fatalf("%v has the label %q:\n%s", a, label, c)
		}
		places = append(places, cellOf(a.Share(v), cells))
	}
	even := len(places) >= 2
	for i := 2; i < len(places); i++ {
		even = even && places[i]-places[i-1] == places[1]-places[0]
	}
	if !even {
		t.Fatalf("%v has labels at %v:\n%s", a, places, c)
	}
}

func TestTicksAreEvenAndWholeAndAxesNamed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	beforeTick := regexp.MustCompile(`(\S+)┤`)
	for range 1000 {
		ch := chart.Chart{X: randomAxis(random, "X"), Y: randomAxis(random, "Y")}
		c := plain(32+random.IntN(130), 4+random.IntN(50))
		area := c.Plot(ch)
		picture := c.String()
		if !strings.Contains(picture, "X") || !strings.Contains(picture, "Y") {
			t.Fatalf("an axis has no name:\n%s", picture)
		}
		var up []string
		for _, match := range beforeTick.FindAllStringSubmatch(picture, -1) {
			up = append(up, match[1])
		}
		wantEven(t, c, ch.Y, area.Dy(), up)
		lastRow := picture[strings.LastIndex(picture, "\n"):]
		wantEven(t, c, ch.X, area.Dx(), strings.Fields(strings.Replace(lastRow, "X", "", 1)))
	}
}

func TestAnAxisNameHidesNoData(t *testing.T) {
	for name, want := range map[string][]string{
		"y":        {"   1┤⠠⠤⠤⠤⠤⠤⠤⠤⠤⠤", "y   │", "    │", "   0┤", "     0    x   1"},
		"predator": {"    predator", "   1┤⠠⠤⠤⠤⠤⠤⠤⠤⠤⠤", "    │", "   0┤", "     0    x   1"},
	} {
		ch := unitChart()
		ch.Y.Label = name
		ch.Curves = []chart.Curve{{X: []float64{0, 1}, Y: []float64{1, 1}}}
		c := plain(15, 5)
		c.Plot(ch)
		wantRows(t, c, want...)
	}
}

func TestClicksAndFieldsOnLogAxes(t *testing.T) {
	axis := chart.Axis{Label: "x", Min: 0.01, Max: 100, Log: true}
	ch := chart.Chart{X: axis, Y: axis, Field: make([][]chart.Vector, 21)}
	for row := range ch.Field {
		for column := range 21 {
			x, y := axis.At(shareOf(column, 21)), axis.At(shareOf(row, 21))
			ch.Field[row] = append(ch.Field[row], chart.Vector{X: x, Y: y, DX: x, DY: y}) // equal growth rates
		}
	}
	c := plain(31, 14)
	area := c.Plot(ch)
	if picture := c.String(); strings.Count(picture, "↗") < 20 || strings.ContainsAny(picture, "→↑") {
		t.Errorf("the field is not diagonal:\n%s", picture)
	}
	if _, y := area.Value(area.Min.Add(image.Pt(0, 3))); math.Abs(y-10) > 1e-9 {
		t.Errorf("a click a quarter of the way down is at %g:\n%s", y, c)
	}
}

func TestALegendWrapsAndDropsNothing(t *testing.T) {
	ch := chart.Chart{Marks: []chart.Mark{
		{Name: "a"},
		{Name: "alpha = 1, beta = 2", Label: "1", Symbol: chart.Tag},
		{Name: "b"},
	}}
	c := plain(13, plain(13, 1).LegendRows(ch.Legend()))
	c.Legend(ch.Legend())
	wantRows(t, c, "● a", "1 alpha = 1,", "  beta = 2", "● b")
}
