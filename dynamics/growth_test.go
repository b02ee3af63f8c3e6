package dynamics_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics"
)

// patchRing is prey and predators that move between neighbouring patches, with n states in all.
func patchRing(n int) string {
	var text strings.Builder
	text.WriteString("par k=2\n")
	patches := n / 2
	for i := range patches {
		left, right := (i+patches-1)%patches, (i+1)%patches
		migration := func(name string) string {
			return fmt.Sprintf("0.05*(%[1]s%[2]d+%[1]s%[3]d-2*%[1]s%[4]d)", name, left, right, i)
		}
		rate := 1 + 0.1*math.Sin(float64(i))
		fmt.Fprintf(&text, "x%[1]d'=x%[1]d*(%[2]g-x%[1]d/k-y%[1]d/(1+x%[1]d))+%[3]s\n", i, rate, migration("x"))
		fmt.Fprintf(&text, "y%[1]d'=y%[1]d*(x%[1]d/(1+x%[1]d)-0.5)+%[2]s\n", i, migration("y"))
		fmt.Fprintf(&text, "init x%[1]d=1,y%[1]d=1\n", i)
	}
	return text.String()
}

// community is n species that each compete with all, through a saturating total. Its Jacobian is full.
func community(n int) string {
	var text strings.Builder
	text.WriteString("par k=2\nall=0")
	for i := range n {
		fmt.Fprintf(&text, "+x%d", i)
	}
	fmt.Fprintf(&text, "\ncrowd=all/(%d+all)\n", n)
	for i := range n {
		share := 1 + 0.5*math.Sin(float64(i))
		fmt.Fprintf(&text, "x%[1]d'=x%[1]d*(1-x%[1]d/k-%[2]g*crowd)\ninit x%[1]d=0.5\n", i, share)
	}
	return text.String()
}

// BenchmarkGrowth times the analyses from 20 to 200 states. It reports the exponent of a power law fitted to
// all sizes, and that of the last doubling. Linear algebra alone would give 3.
func BenchmarkGrowth(b *testing.B) {
	for _, family := range []struct {
		name   string
		source func(int) string
	}{{"ring", patchRing}, {"community", community}} {
		b.Run("analyze/"+family.name, func(b *testing.B) {
			reportGrowth(b, family.source, func(m *dynamics.Model, v dynamics.Values) {
				run := must(m.Simulate(b.Context(), v, dynamics.Accuracy{}))(b)
				must(m.Equilibria(b.Context(), v, run))(b)
				must(m.Outcome(b.Context(), v, run))(b)
			})
		})
		b.Run("bifurcate/"+family.name, func(b *testing.B) {
			reportGrowth(b, family.source, func(m *dynamics.Model, v dynamics.Values) {
				must(m.Bifurcations(b.Context(), v, first(1.5, 3.4)))(b)
			})
		})
	}
}

func reportGrowth(b *testing.B, source func(int) string, analyse func(*dynamics.Model, dynamics.Values)) {
	b.Helper()
	var logSizes, logTimes []float64
	for _, n := range []int{20, 50, 100, 200} {
		begin := b.Elapsed()
		for range b.N {
			analyse(parse(b, source(n)))
		}
		seconds := (b.Elapsed() - begin).Seconds() / float64(b.N)
		b.ReportMetric(seconds, fmt.Sprintf("s-at-%03d", n))
		logSizes = append(logSizes, math.Log2(float64(n)))
		logTimes = append(logTimes, math.Log2(seconds))
	}
	_, exponent := stat.LinearRegression(logSizes, logTimes, nil, false)
	last := len(logTimes) - 1
	b.ReportMetric(exponent, "exponent")
	b.ReportMetric(logTimes[last]-logTimes[last-1], "last-exponent")
	b.ReportMetric(0, "ns/op")
}
