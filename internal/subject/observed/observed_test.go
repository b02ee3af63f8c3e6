package observed

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/nullcline/nullcline/dynamics"
)

const hareAndLynx = "#: state x population | hare\n#: state y population | lynx\nx'=x-x*y\ny'=x*y-y\naux both=x+y\n"

func model(t testing.TB, text string) *dynamics.Model {
	t.Helper()
	m, err := dynamics.Parse("test.ode", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// options reads flags that are written as "map x=a;where b=c;time d".
func options(t testing.TB, flags string) Options {
	t.Helper()
	var o Options
	for flag := range strings.SplitSeq(flags, ";") {
		var err error
		switch name, value, _ := strings.Cut(flag, " "); name {
		case "map":
			o.Map, err = ParsePairs(name, value)
		case "where":
			o.Where, err = ParsePairs(name, value)
		case "time":
			o.TimeColumn = value
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return o
}

func summary(d *Data) string { return strings.Trim(fmt.Sprint(d.Series), "[]") }

// usual is what most of the test files hold.
const usual = "{0 [1 2] [10.5 20]} {1 [1 2] [3 4.25]}"

func TestFormsOfOneTable(t *testing.T) {
	m := model(t, hareAndLynx)
	for name, text := range map[string]string{
		"predator first":   "Year, Lynx, Hare\n1, 3, 10.5\n2, 4.25, 20",
		"semicolons":       "sep=;\r\nJahr;hares;LYNXES\r\n1;10,5;3\r\n2;20;4,25\r\n",
		"tabs":             "t\tnote\tx\ty\r1\t\t10,5\t3\r2\tsaw 2 3 owls\t20\t4,25\r",
		"tabs and spaces":  "t \tx  y\n1  10.5\t3\n2\t20  4.25\n",
		"spaces":           "Hare and lynx\n  time (days)  hare (per ha)  lynx\n  1  10,5  3 \n  2  20  4,25 # late\n",
		"quoted decimals":  "t,x,y\n1,\"10,5\",3\n2,20,\"4,25\"\n",
		"spaced quotes":    "\"t\" , \"x\" , \"y\" \n1 , 10.5 , 3\n2 , 20 , 4.25\n",
		"commented header": "# by year, from \"a book\n# t x y\n1 10.5 3\n# gap\n2 20 4.25\n",
		"comment of words": "# t hare lynx\n1,10.5,3\n2,20,4.25\n",
		"comment below":    "t,x,y\n# one, two, three\n1,10.5,3\n2,20,4.25\n",
		"units above":      "Run 0.5,,,\n,,,\ndays,#ind./ml,#ind./ml,\ntime,hare,lynx,\n1,10.5,3,\n2,20,4.25,\n,,,\n",
		"units below":      "Year,Hare,Lynx\nyears,1000,1000\n1,10.5,3\n2,20,4.25\n",
		"odd units":        "Tag;Hare;Lynx\nTag;Stück;Stück\n1;10.5;3\n2;20;4.25\n",
		"settings above":   "Warmth,20\nLight,12\nplot,t,x,y\na,1,10.5,3\na,2,20,4.25\n",
		"missing":          "t,x,y\n0,NA,\n1,10.5,3\n1.5,NaN,#N/A\n2,20,4.25\n3\n",
		"unsorted":         "t,x,y\n2,20,4.25\n1,10.5,3\n",
		"text columns":     "Hare,Day,Individuals_Hare,lynxCount,Fed\nL. a,1,10.5,3,y\nL. a,2,20,4.25,n\n",
		"spread":           "t,hare_sd,hare_mean,lynx (SE),lynx (n)\n1,1,10.5,1,3\n2,1,20,2,4.25\n",
		"temperature":      "Day,Temp,x,y\n1,20,10.5,3\n2,21,20,4.25\n",
		"ditto marks":      "t,x,y,note\n1,10.5,3,\"\n2,20,4.25,\"\n",
		"cell of lines":    "t,x,y,note\n1,10.5,3,\"wet,\ncold\"\n2,20,4.25,\n",
		"row names":        "\"t\" \"x\" \"y\"\n\"1\" 1 10.5 3\n\"2\" 2 20 4.25\n",
		"index column":     ",t,x,y\n0,1,10.5,3\n1,2,20,4.25\n",
		"footer":           "t,x,y\n1,10.5,3\n2,20,4.25\nTotal,30.5,7.25\nSource: a book\n",
		"summed times":     "plot,t,x,y\na,1,10.5,3\na,2,20,4.25\nTotal,3,30.5,7.25\n",
		"row a species": "# hares, lynx, and so on\nweek,species,count\n" +
			"1,Lynx (L. c),3\n1,Hares,10.5\n2,hares,20\n2,Lynx (L. c),4.25\n",
		"merged species": "species,t,n\nhare,1,10.5\n,2,20\nlynx,1,3\n,2,4.25\n",
	} {
		d, err := Read("f", []byte(text), m, Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if summary(d) != usual || d.First != 1 || d.Last != 2 {
			t.Errorf("%s: got %+v", name, d)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.ISO8859_1,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		contents, err := e.NewEncoder().Bytes([]byte("Année;Lièvre;Lynx\r\n1;10,5;3\r\n2;20;4,25\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		d, err := Read("f", contents, model(t, hareAndLynx), options(t, "map x=lievre"))
		if err != nil || summary(d) != usual || d.TimeColumn != "Année" || d.Columns[0] != "Lièvre" {
			t.Errorf("%v: got %+v, %v", e, d, err)
		}
	}
}

func TestReadings(t *testing.T) {
	const stacked = "t,x,Treatment\n1,5,a b\n2,6,a b\n1,7,c\n2,8,c\n"
	const ownTimes = "{0 [1 2] [5 6]} {1 [1.5] [7]}"
	m := model(t, hareAndLynx)
	for _, c := range [][4]string{ // the file, its flags, its series, and a part of a note
		{"1 3 10.5\n2 4.25 20\n", "time 1;map x=3,y=2", usual, ""},
		{"When,A b,C\nyr,kg,kg\n1,10.5,3\n2,20,4.25\n", "time When;map hare=a,y=C", usual, ""},
		{"t,both\n1,5\n", "", "{2 [1] [5]}", "no counts are named like x (hare) or y (lynx)"},
		{"t,x,y\n1,5,6\n", "map y=none", "{0 [1] [5]}", ""},
		{"t,Snowshoe hare\n1,5\n", "", "{0 [1] [5]}", `"Snowshoe hare" is taken for x (hare)`},
		{"t,a,b\n1,5,6\n2,7,8\n", "map x=a,x=b", "{0 [1 1 2 2] [5 6 7 8]}", ""},
		{"time,hare,time,lynx\n1,5,1.5,7\n2,6,,\n", "", ownTimes, ""},
		{"hare,t1,lynx,t2\n5,1,7,1.5\n6,2,,\n", "", ownTimes, ""},
		{"t_lynx,t_hare,hare,lynx\n1.5,1,5,7\n,2,6,\n", "", ownTimes, ""},
		{"a,hare,b,lynx\n1,5,1.5,7\n2,6,,\n", "time a,b", ownTimes, ""},
		{stacked, "where treatment=C", "{0 [1 2] [7 8]}", ""},
		{stacked, "where Treatment=a b,Treatment=c", "{0 [1 1 2 2] [5 7 6 8]}", "replicates"},
		{"t,x,dose\n1,5,0.50\n1,6,5\n", "where dose=0.5", "{0 [1] [5]}", ""},
		{"t,x,rep\n1,5,a\n2,6,a\n1,7,b\n2,8,b\n", "", "{0 [1 1 2 2] [5 7 6 8]}", "replicates"},
		{"t,x,eggs\n1,5,1\n1,7,2\n2,6,3\n2,8,1\n", "", "{0 [1 1 2 2] [5 7 6 8]}", "replicates"},
		{"t,x,treatment\n1,5,a\n2,6,b\n", "", "{0 [1 2] [5 6]}", "read as one series"},
		{"t,sp,a,b\n1,La,5,6\n1,Lc,7,8\n", "map x=La:b,y=Lc:a", "{0 [1] [6]} {1 [1] [7]}", ""},
		{"t,sp,n\n1,hare,5\n2,haer,6\n", "", "{0 [1] [5]}", `the rows of "haer" are not used`},
		{"t,x\n1,5\n,6\n", "", "{0 [1] [5]}", "without a time on line 3"},
		{"t,x\n1,5\n2,6\nSecond jar\nt,x\n1.5,7\n", "", "{0 [1 1.5 2] [5 7 6]}", "time goes back on line 6"},
		{"t,Hare,hare count\n1,2nd litter,5\n", "", "{0 [1] [5]}", ""},
		{"date,x\n43835,5\n", "", "{0 [43835] [5]}", "numbers and not dates"},
		{"t,x\n1,-999\n", "", "{0 [1] [-999]}", "negative on line 2"},
		{"t,x\n1,1.234\n2,5\n", "", "{0 [1 2] [1.234 5]}", ""},
		{"t;x\n1;1,234\n2;5,5\n", "", "{0 [1 2] [1.234 5.5]}", ""},
		{"t;x\n1;1,234\n", "", "{0 [1] [1.234]}", "read as 1.234, not 1234"},
		{"t;x\n1;1.234\n2;5,5\n", "", "{0 [1 2] [1234 5.5]}", "read as 1234"},
		{"t;x\n1;12 345\n2;1.234,5\n3;1'000\n", "", "{0 [1 2 3] [12345 1234.5 1000]}", ""},
		{"t,x\n1,\"1,234\"\n2,\"1,234.5\"\n", "", "{0 [1 2] [1234 1234.5]}", "read as 1234"},
		{"seen,x\n2024-02-28,5\n2024-03-01T12:00:00Z,6\n", "", "{0 [0 2.5] [5 6]}", "days since 2024-02-28"},
		{"date,x\n2000-01-01,5\n2004-07-02,6\n", "", "{0 [2000 2004.5] [5 6]}", "decimal years"},
		{"date,x\n20240228,5\n20240301,6\n", "", "{0 [0 2] [5 6]}", "days since"},
		{"date,x\n02/28/2024,5\n03/01/2024,6\n", "", "{0 [0 2] [5 6]}", "days since"},
		{"date,x\n28/02/2024,5\n01/03/2024,6\n", "", "{0 [0 2] [5 6]}", "days since"},
	} {
		d, err := Read("f", []byte(c[0]), m, options(t, c[1]))
		if err != nil {
			t.Errorf("%q: %v", c[0], err)
		} else if summary(d) != c[2] || !strings.Contains(strings.Join(d.Notes, "\n"), c[3]) {
			t.Errorf("%q: got %+v, want %s and the note %q", c[0], d, c[2], c[3])
		}
	}
}

func TestRefusals(t *testing.T) {
	m := model(t, hareAndLynx)
	for _, c := range [][3]string{ // the file, its flags, and a part of the message
		{"", "", "f: the file is empty"},
		{"t,x,y\n", "", "no row has both"},
		{"PK\x03\x04\x00", "", "spreadsheet"},
		{"\x7fELF\x02\x01\x00\x00\x03", "", "binary"},
		{"<!DOCTYPE html>", "", "web page"},
		{"1,2,3\n4,5,6\n", "", "--time-column 1 --map x=2,y=3"},
		{"t,wolves,moose (all)\n1,2,3\n", "", "--map x=moose,y=wolves"},
		{"t,dead hares\n1,2\n", "", "--map 'x=dead hares'"},
		{"t,hare A,hare B\n1,2,3\n", "", `x (hare) may be "hare A" or "hare B"`},
		{"t,species,n\n1,La,2\n1,Lc,3\n", "", "--map x=La,y=Lc"},
		{"t,species,a,b\n1,hare,2,3\n2,hare,4,5\n", "", "--map x=hare:a"},
		{"t,a,b\n1,2,3\n", "map x=c", `no column "c"; the columns are "t", "a", "b"`},
		{"t,a,b\n1,2,3\n", "map a=x", "--map x=a"},
		{"t,a,b\n1,2,3\n", "map x=a,y=a", "twice"},
		{"t,a1,a2\n1,2,3\n", "map x=a", `fits the columns "a1", "a2"`},
		{"when,x\n1,2\n", "", "--time-column when"},
		{"Year,Day,x\n1,2,3\n2,3,4\n", "", "--time-column Year"},
		{"t,x,Treatment\n1,5,a b\n1.1,7,c\n2,6,a b\n", "", `"a b", "c"; choose one, such as --where 'Treatment=a b'`},
		{"t,x,Treatment\n1,5,a\n2,6,\n1,7,b\n2,8,\n", "", `"a", "b"; choose`},
		{"t,x,food\n1,5,1\n1,7,2\n2,6,1\n2,8,2\n", "", "--where food=1"},
		{"t,x,jar\n1,5,a\n2,6,a\n1.1,7,b\n2.1,8,b\n", "", "--where jar=a"},
		{"t,x,jar\n1,5,a\n", "where jar=z", `no value "z"; it has "a"`},
		{"# c\n\nt,x\n1,2\n2,1O\n3,4\n", "", `line 5: "1O" in column "x" is not a number`},
		{"t,x\nl,2\n2,3\n3,4\n", "", `line 2: "l" in column "t"`},
		{"t,x\n1,2\n#DIV/0!,3\n3,4\n", "", `line 3: "#DIV/0!"`},
		{"t,x\n1,2\n2,\x1b[2J\n", "", "\"\ufffd[2J\""},
		{"t,x\n1,\"1,234\"\n2,5\n", "", "may be 1.234 or 1234"},
		{"t;x\n1;1.234\n2;850\n", "", "may be 1.234 or 1234"},
		{"t,x,y\n1,10,5,3\n2,20,4\n", "", "line 2 has 4 cells"},
		{"Year Arctic hare lynx\n1 2 3\n", "", "line 1 has 4 names for 3 columns"},
		{"t x y\n1 2 3\n2 4\n3 4 5\n", "", "line 3 has 2 of 3 cells"},
		{"date,x\n01/02/2024,5\n01/03/2024,6\n", "", "the day or the month first"},
		{"date,x\n2024-02-01,5\n2024-02-30,6\n", "", `line 3: "2024-02-30" in column "date" is not a date`},
	} {
		d, err := Read("f", []byte(c[0]), m, options(t, c[1]))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %+v and %v, want %q", c[0], d, err, c[2])
		}
	}
}

func TestDatesTakeTheModelsUnit(t *testing.T) {
	for unit, want := range map[string]float64{"week": 26, "hours": 26 * 7 * 24, "year": 2024 + 182.0/366} {
		m := model(t, "#: time "+unit+"\nx'=-x\n")
		d, err := Read("f", []byte("date,x\n2024-01-01,1\n2024-07-01,2\n"), m, Options{})
		if err != nil || math.Abs(d.Last-want) > 1e-9 {
			t.Errorf("%s: got %+v and %v, want %v", unit, d, err, want)
		}
	}
}

func TestTheSurestMatchComesFirst(t *testing.T) {
	m := model(t, "#: state y | predator\n#: state z | top predator\ny'=-y\nz'=-z\nday'=1\n")
	d, err := Read("f", []byte("t,Top predators,predator density,day\n1,2,3,4\n"), m, Options{})
	if err != nil || !slices.Equal(d.Columns, []string{"predator density", "Top predators", "day"}) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestPairs(t *testing.T) {
	want := []Pair{{"x", "Hare (all)"}, {"a=b", `Lynx, "old"`}, {"Gause's", ""}}
	for _, text := range []string{FormatPairs(want), ` x = Hare (all), 'a=b'='Lynx, "old"' ,Gause's="",`} {
		if got, err := ParsePairs("--map", text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"x", "x=", "=a", "x=a,b", `x="a`, `x="a"b`} {
		if _, err := ParsePairs("--map", text); err == nil || !strings.HasPrefix(err.Error(), "--map ") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestLoad(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "counts.csv")
	if err := os.WriteFile(path, []byte("t,x"), 0o600); err != nil {
		t.Fatal(err)
	}
	if contents, err := Load(path); err != nil || string(contents) != "t,x" {
		t.Errorf("got %q, %v", contents, err)
	}
	if err := os.Truncate(path, MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	refused := map[string]string{path: "limit of 20 MB", folder: "is a folder", path + "x": "counts.csvx: "}
	if _, err := os.Stat("/dev/zero"); err == nil {
		refused["/dev/zero"] = "limit of 20 MB"
	}
	for path, want := range refused {
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestPublishedFilesOpen(t *testing.T) {
	folder := os.Getenv("NULLCLINE_DATA")
	if folder == "" {
		t.Skip("NULLCLINE_DATA does not name a folder of published files")
	}
	m := model(t, strings.NewReplacer("hare", "prey", "lynx", "predator").Replace(hareAndLynx))
	for name, flags := range map[string]string{
		"hudson-bay-lynx-hare.csv":      "map x=Hare,y=Lynx",
		"dsem-hare_lynx.csv":            "map x=hare,y=lynx",
		"VeilleuxMS_fig11a.csv":         "map x=paramecium,y=didinium",
		"blasius-C1.csv":                "map x=algae,y=rotifers",
		"gause_1934_book_f32.csv":       "",
		"gause_1934_science_f02_03.csv": "map x=Volume_Species1,y=Volume_Species2;where Treatment=Mixture",
		"huffaker_1963.csv":             "where Treatment=60 weeks",
	} {
		contents, err := Load(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		if d, err := Read(name, contents, m, options(t, flags)); err != nil || len(d.Series) != 2 {
			t.Errorf("%s: got %+v, %v", name, d, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("# a\nYear, Lynx, Hare\n1, 3, 10.5\n2, NA, \"1,200\"", "", "", "")
	f.Add("date;species;n;site\n2020-01-02;hare;1,5;a\n2020-01-02;lynx;2;b\n", "x=hare:n", "site=a", "date")
	f.Add("days n/ml days n/ml\ntime x time y\n1 2 3 4\n", "y=4", "", "1,3")
	m := model(f, hareAndLynx)
	f.Fuzz(func(t *testing.T, text, mapped, where, time string) {
		o := Options{TimeColumn: time}
		o.Map, _ = ParsePairs("--map", mapped)
		o.Where, _ = ParsePairs("--where", where)
		if again, err := ParsePairs("--map", FormatPairs(o.Map)); err != nil || !slices.Equal(again, o.Map) {
			t.Errorf("%q came back as %q, %v", o.Map, again, err)
		}
		d, err := Read("f", []byte(text), m, o)
		if err != nil {
			d = &Data{Notes: []string{err.Error()}}
		}
		if said := fmt.Sprint(d.Notes, d.Columns, d.TimeColumn); said != printable(said) {
			t.Errorf("%q is not safe to show", said)
		}
		for _, s := range d.Series {
			notFinite := slices.ContainsFunc(slices.Concat(s.Times, s.Values), func(v float64) bool {
				return math.IsNaN(v) || math.IsInf(v, 0)
			})
			if notFinite || len(s.Times) == 0 || len(s.Times) != len(s.Values) || !slices.IsSorted(s.Times) {
				t.Errorf("got the series %v", s)
			}
		}
	})
}

func BenchmarkReadLargest(b *testing.B) {
	contents := []byte("t,x,y\n")
	for i := 0; len(contents) < MaxBytes-100; i++ {
		contents = fmt.Appendf(contents, "%d,%.2f,%.2f\n", i, 50+40*math.Sin(float64(i)), 20+9*math.Cos(float64(i)))
	}
	m := model(b, hareAndLynx)
	for b.Loop() {
		if _, err := Read("f", contents, m, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
