package dynamics_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/nullcline/nullcline/dynamics"
)

func enrichment() *dynamics.Model {
	m, err := dynamics.Parse("enrichment.ode", []byte(`
		x' = x*(1-x/K) - x*y/(1+x)
		y' = 0.5*x*y/(1+x) - 0.25*y
		par K=4
		init x=1.2, y=1.5
		#: state x population
		#: state y population
	`))
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func ExampleParse() {
	_, err := dynamics.Parse("typo.ode", []byte("par rate=1\nx' = rtae*x"))
	fmt.Println(err)
	// Output:
	// typo.ode:2:6: unknown name "rtae"; did you mean "rate"? Or declare it: par rtae=1
	//     x' = rtae*x
	//          ^
}

func ExampleParseError() {
	_, err := dynamics.Parse("typo.ode", []byte("par r=1\nx' = r*(1-x"))
	var fault *dynamics.ParseError
	if errors.As(err, &fault) {
		fmt.Printf("line %d, column %d: %s\n", fault.Line, fault.Column, fault.Message)
	}
	// Output: line 2, column 8: this ( is never closed; add a )
}

func ExampleModel_Sample() {
	m := enrichment()
	printRow := func(t float64, row []float64) error {
		fmt.Printf("%2.0f %.3f\n", t, row)
		return nil
	}
	ending, err := m.Sample(context.Background(), m.Default.Values, dynamics.Accuracy{}, 3, printRow)
	fmt.Println(ending.Stop, err)
	// Output:
	//  0 [1.200 1.500]
	// 10 [0.696 1.508]
	// 20 [1.641 1.345]
	// finished <nil>
}

func ExampleModel_Equilibria() {
	m := enrichment()
	found, err := m.Equilibria(context.Background(), m.Default.Values, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range found.Points {
		fmt.Printf("%.3g %s, %s\n", e.State, e.Kind, e.Stability)
	}
	// Output:
	// [1 1.5] focus, unstable
	// [4 0] saddle, unstable
	// [0 0] saddle, unstable
}

func ExampleModel_Outcome() {
	m := enrichment()
	outcome, err := m.Outcome(context.Background(), m.Default.Values, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s of period %.4f\n", outcome.Kind, outcome.Period)
	// Output: cycle of period 27.1073
}

func ExampleModel_Bifurcations() {
	m := enrichment()
	sweep := dynamics.Sweep{Parameter: 0, Range: dynamics.Range{Min: 0.5, Max: 5}}
	diagram, err := m.Bifurcations(context.Background(), m.Default.Values, sweep)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range diagram.Points {
		fmt.Printf("%s at K = %.6f\n", p.Kind, p.Value)
	}
	// Output:
	// transcritical at K = 1.000000
	// hopf at K = 3.000000
}

func ExampleModel_FollowBranch() {
	m := enrichment()
	ctx := context.Background()
	found, err := m.Equilibria(ctx, m.Default.Values, nil)
	if err != nil {
		log.Fatal(err)
	}
	sweep := dynamics.Sweep{Parameter: 0, Range: dynamics.Range{Min: 2, Max: 5}}
	diagram, err := m.FollowBranch(ctx, m.Default.Values, sweep, found.Points[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(diagram.Branches), diagram.Points[0].Criticality, diagram.Points[0].Kind)
	// Output: 1 supercritical hopf
}
