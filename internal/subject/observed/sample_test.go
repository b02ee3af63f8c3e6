package observed_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/observed"
)

func TestTheSampleIsWhatItsModelGives(t *testing.T) {
	source, err := os.ReadFile("testdata/sample.ode")
	if err != nil {
		t.Fatal(err)
	}
	m, err := dynamics.Parse("sample.ode", source)
	if err != nil {
		t.Fatal(err)
	}
	var rows strings.Builder
	_, err = m.Sample(t.Context(), m.Default.Values, dynamics.Accuracy{}, 31, func(time float64, row []float64) error {
		_, err := fmt.Fprintf(&rows, "%g,%.3f,%.3f\n", time, row[2], row[3])
		return err
	})
	if sample := string(observed.Sample()); err != nil || !strings.HasSuffix(sample, "predator\n"+rows.String()) {
		t.Errorf("the model gives (%v):\n%s", err, rows.String())
	}
}
