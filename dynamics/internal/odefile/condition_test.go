package odefile

import "testing"

func conditionHolds(t *testing.T, text string) (*File, bool) {
	t.Helper()
	f, err := Parse("test.ode", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	value, constant := f.Graph.Value(f.Conditions[0].Formula)
	if !constant {
		t.Fatalf("%q has no constant condition", text)
	}
	return f, value != 0
}

func TestComparisonsInConditionsBindLoosely(t *testing.T) {
	for condition, want := range map[string]struct{ now, inFormat1 bool }{
		"1 < 2":            {true, true},
		"2*60<110":         {false, true},
		"1>2-5":            {true, true},
		"9>2*5":            {false, true},
		"-3<-4":            {false, false},
		"-3<2":             {true, false},
		"1<2&3<2":          {false, false},
		"2<1|1+1==2":       {true, true},
		"1<2|1<2&2<1":      {true, true},
		"not 2+1<2":        {true, true},
		"not 0*0":          {true, false},
		"(1<2)*(2<1)":      {false, false},
		"max(2*60<110,0)":  {false, true},
		"2*3<4 * 5<6 - 10": {false, true},
	} {
		text := "x'=1\n#: require " + condition + "\n"
		if f, got := conditionHolds(t, text); got != want.now || len(f.Warnings) > 0 {
			t.Errorf("%s: got %v, with the warnings %v", condition, got, f.Warnings)
		}
		saved, got := conditionHolds(t, text+"#: format 1\n")
		if got != want.inFormat1 {
			t.Errorf("%s in format 1: got %v", condition, got)
		}
		saved.unsavedPopulations = true // which only a later format can hold
		editor, err := saved.Edit()
		if err != nil {
			t.Fatal(err)
		}
		upgraded, err := editor.Bytes()
		if err != nil {
			t.Fatal(err)
		}
		if f, got := conditionHolds(t, string(upgraded)); got != want.inFormat1 || f.Version == 1 {
			t.Errorf("%s changes its meaning as\n%s", condition, upgraded)
		}
	}
}
