package dynamics_test

import "testing"

// Saved files hold a seed, so these runs must never change, on any processor.
func TestSeedsKeepTheirRuns(t *testing.T) {
	for source, want := range map[string]float64{
		"wiener w\nx'=x*(1-x)+sqrt(x)*w/4\n@ meth=euler": 0.860567794105412,
		"wiener w\nx'=x*(1-x)+x*w/4+ran(1)":              1.1260621974906488,
		"x(t+1)=x/2+normal(0,1)":                         1.156398461959948,
	} {
		if end, _ := noisyEnd(t, source+"\ninit x=1\n@ total=5"); end[0] != want {
			t.Errorf("%q: x = %v, want %v", source, end[0], want)
		}
	}
}
