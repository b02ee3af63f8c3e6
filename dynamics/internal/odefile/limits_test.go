package odefile

import (
	"fmt"
	"strings"
	"testing"
)

func expectRefusal(t *testing.T, source, want string) {
	t.Helper()
	_, err := Parse("test.ode", []byte(source))
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.40q: got %v, want %q", source, err, want)
	}
}

func TestEachLimitIsReachedAndNotPassed(t *testing.T) {
	const model = "x'=1\n"
	for _, c := range []struct {
		limit   int
		source  func(n int) string
		refusal string
	}{
		{
			limit:   1 << 20,
			source:  func(n int) string { return model + strings.Repeat("#", n-len(model)) },
			refusal: "limit of 1 MB",
		},
		{
			limit:   2000,
			source:  func(n int) string { return numbered("x%[1]d'=1\n", n) },
			refusal: "limit of 2000 states",
		},
		{
			limit:   2000,
			source:  func(n int) string { return fmt.Sprintf("x[1..%d]'=1", n) },
			refusal: "limit of 2000 states",
		},
		{
			limit:   10_000,
			source:  func(n int) string { return model + fmt.Sprintf("a[1..%d]=1", n) },
			refusal: "limit of 10000 members",
		},
		{
			limit:   10_000,
			source:  func(n int) string { return fmt.Sprintf("x'=sum(1,%d)of(i')", n) },
			refusal: "limit of 10000 terms",
		},
		{
			limit:   20_000,
			source:  func(n int) string { return model + numbered("par a%[1]d=1\n", n) },
			refusal: "limit of 20000 parameters",
		},
		{
			limit:   20_000,
			source:  func(n int) string { return model + numbered("aux a%[1]d=1\n", n) },
			refusal: "limit of 20000 aux",
		},
		{
			limit:   20,
			source:  func(n int) string { return model + "f(u" + numbered(",u%[1]d", n-1) + ")=u" },
			refusal: "limit of 20 arguments",
		},
		{
			limit:   500,
			source:  func(n int) string { return model + strings.Repeat("\" step\n", n) },
			refusal: "limit of 500 sets or tour steps",
		},
		{
			limit:   200,
			source:  func(n int) string { return "x'=" + strings.Repeat("(", n) + "x" + strings.Repeat(")", n) },
			refusal: "nesting deeper than the limit of 200",
		},
		{
			limit:   200,
			source:  func(n int) string { return fmt.Sprintf("x'=a%d\na0=1\n", n) + numbered("a%[2]d=a%[1]d\n", n) },
			refusal: "definitions nest deeper than the limit of 200",
		},
	} {
		parse(t, c.source(c.limit))
		expectRefusal(t, c.source(c.limit+1), c.refusal)
	}
}

func TestFormulasThatGrowTooLargeAreRefused(t *testing.T) {
	// doubled applies tan 2ⁿ times.
	doubled := func(n int) string {
		return fmt.Sprintf("x'=f%d(x)\nf0(u)=tan(u)\n", n) + numbered("f%[2]d(u)=f%[1]d(f%[1]d(u))\n", n)
	}
	parse(t, doubled(8))
	expectRefusal(t, doubled(14), "the derivatives expand beyond the limit of 400000")
	expectRefusal(t, doubled(60), "the formulas expand beyond the limit of 50000")
}

func TestDefinitionsUsedTwiceAreExpandedOnce(t *testing.T) {
	f := parse(t, "x'=a60\ninit x=1\na0=x\n"+numbered("a%[2]d=a%[1]d+a%[1]d\n", 60))
	expectEqual(t, "rate", evaluate(f, f.Rates, 0), []float64{1 << 60})
}
