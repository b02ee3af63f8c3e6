package dynamics

import (
	"fmt"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

func TestAMapsOutcomesDoNotDependOnItsKernel(t *testing.T) {
	const population = "\n#: state x population\n#: state y population"
	for name, source := range map[string]string{
		"chaos, torus and collapse": "x(t+1)=a*x*(1-x)-x*y\ny(t+1)=b*x*y\ninit x=0.3,y=0.2" + population,
		"underflow":                 "x(t+1)=x*exp(a*a*(1-x)-y)\ny(t+1)=b*x*(1-exp(-y))\ninit x=0.3,y=0.2" + population,
		"escape":                    "x(t+1)=1-0.4*a*x^2+y\ny(t+1)=0.1*b*x\ninit x=0.1,y=0",
		"zero by zero":              "x(t+1)=a*x*(1-x)*x/(x+y)\ny(t+1)=b*x*y/(x+y)/3\ninit x=0.3,y=0.2",
		"corner":                    "x(t+1)=a*min(x,1-x)/2\ny(t+1)=if(x>0.5)then(y/b)else(-y)\ninit x=0.3,y=1",
	} {
		t.Run(name, func(t *testing.T) {
			survey := func(kernels *system.Kernels) [][]Outcome {
				m, err := Parse("map.ode", []byte("par a=3,b=2\n"+source))
				if err != nil {
					t.Fatal(err)
				}
				m.definition.Kernels = kernels
				a := Sweep{Parameter: 0, Range: Range{Min: 0.5, Max: 4.2}}
				b := Sweep{Parameter: 1, Range: Range{Min: 0.5, Max: 4}}
				s, err := m.Regimes(t.Context(), m.Default.Values, a, b, SurveyOptions{Columns: 17, Rows: 6})
				if err != nil {
					t.Fatal(err)
				}
				return s.Cells
			}
			compiled := survey(&system.Kernels{Wait: true})
			for row, outcomes := range survey(nil) {
				for column, want := range outcomes {
					if got := compiled[row][column]; fmt.Sprint(got) != fmt.Sprint(want) {
						t.Errorf("row %d, column %d: got %+v, want %+v", row, column, got, want)
					}
				}
			}
		})
	}
}
