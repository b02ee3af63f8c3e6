package export

import (
	"reflect"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestASavedNoisyModelGivesTheSameRun(t *testing.T) {
	s := open(t, "small-population")
	s.Values.Time = 7
	again := saveAndReopen(t, s)
	var runs [2]*dynamics.Trajectory
	for i, m := range []*dynamics.Model{s.Model, again.Model} {
		var err error
		runs[i], err = m.Simulate(t.Context(), s.Values, dynamics.Accuracy{})
		if err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(runs[0], runs[1]) {
		t.Errorf("the run changed on saving:\n%s", again.Model.Text())
	}
}
