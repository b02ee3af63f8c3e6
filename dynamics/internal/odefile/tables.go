package odefile

import (
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	tableUsage = "write it like table f % 11 0 10 t^2, or table f FILE"
	// maxTables is XPPAUT's limit.
	maxTables = 50
	// maxRows is more than a file of MaxBytes can hold. A formula's rows cost nothing unless they are random.
	maxRows = 1_000_000
)

// interpolation says what a table gives between its rows.
type interpolation int

const (
	linear   interpolation = iota
	stepwise               // the row below
	cubic                  // through the four nearest rows
)

// table is a function given at evenly spaced arguments, from low to high.
type table struct {
	rows      int
	low, high float64
	between   interpolation
	// Either column holds the rows, or formula gives them, with t as the argument.
	column  *expr.Column
	formula *formula
	// expanded is formula, once it has been needed.
	expanded *rowFormula
}

// rowFormula is a table's formula in a graph of its own. Its terms are random, and draws has them for each row.
type rowFormula struct {
	graph *expr.Graph
	value expr.Ref
	draws []*expr.Column
}

func (t *table) spacing() float64 { return (t.high - t.low) / float64(t.rows-1) }

// tableLine reads what follows the keyword table.
func (r *reader) tableLine(s span) (err error) {
	name, rest := s.word()
	var t *table
	switch {
	case name.empty(), rest.empty():
		return r.errorAt(s, "a table needs a name and its rows; %s", tableUsage)
	case r.tables == maxTables:
		return r.errorAt(name, "more than the limit of %d tables", maxTables)
	case rest.hasPrefix("@"):
		return r.refuse(rest, "tables of two arguments")
	case rest.hasPrefix("%"):
		t, err = r.formulaTable(name, rest.skip(1))
	default:
		t, err = r.fileTable(rest)
	}
	if err != nil {
		return err
	}
	if spacing := t.spacing(); spacing <= 0 || spacing > largestNumber {
		return r.errorAt(rest, "a table's first argument must be below its last, and here they are %g and %g",
			t.low, t.high)
	}
	r.tables++
	r.file.Equations = append(r.file.Equations, s.line.all().String())
	return r.define(name, &symbol{kind: tableSymbol, table: t})
}

// formulaTable reads "rows low high formula".
func (r *reader) formulaTable(name, s span) (*table, error) {
	var numbers [3]float64
	rest := s
	for i := range numbers {
		var field span
		field, rest, _ = rest.cut(" ")
		if rest.empty() {
			return nil, r.errorAt(s, "expected the number of rows, the first and last argument, and a formula; %s",
				tableUsage)
		}
		var err error
		numbers[i], err = r.number(item{name: name, value: field, whole: field})
		if err != nil {
			return nil, err
		}
	}
	if numbers[0] < 2 || numbers[0] > maxRows {
		return nil, r.errorAt(s, "a table has from 2 rows to the limit of %d", maxRows)
	}
	f, err := r.parseFormula(rest)
	return &table{rows: int(numbers[0]), low: numbers[1], high: numbers[2], formula: f}, err
}

// lookUpTable is XPPAUT's reading of a table at x. Beyond either end it goes on along the line through the last
// two rows. The Floor makes each row a corner for the integrator.
func (b *builder) lookUpTable(s *symbol, x expr.Ref) (expr.Ref, error) {
	t := s.table
	if err := b.expandTable(s); err != nil {
		return 0, err
	}
	g := b.graph
	lastInterval := g.Const(float64(t.rows - 2))
	position := g.Binary(expr.Div, g.Binary(expr.Sub, x, g.Const(t.low)), g.Const(t.spacing()))
	row := g.Unary(expr.Floor, g.Min(g.Max(position, expr.Zero), lastInterval))
	share := g.Binary(expr.Sub, position, row)
	at := func(offset float64) expr.Ref { return b.rowValue(t, g.Binary(expr.Add, row, g.Const(offset))) }
	within := func(v, low, high, inside, outside expr.Ref) expr.Ref {
		return g.If(g.Binary(expr.Less, low, v), g.If(g.Binary(expr.Less, v, high), inside, outside), outside)
	}
	below := at(0)
	if share == expr.Zero {
		return below, nil
	}
	above := at(1)
	line := g.Binary(expr.Add, below, g.Binary(expr.Mul, share, g.Binary(expr.Sub, above, below)))
	switch t.between {
	case stepwise: // XPPAUT rounds towards zero, so the first step also reaches one row below the table
		return within(position, g.Const(-1), g.Const(float64(t.rows-1)), below, line), nil
	case cubic:
		return within(row, expr.Zero, lastInterval, cubicThrough(g, [...]expr.Ref{at(-1), below, above, at(2)}, share),
			line), nil
	}
	return line, nil
}

// cubicThrough is the polynomial with the values y at -1, 0, 1 and 2, at u, by Newton's forward differences.
func cubicThrough(g *expr.Graph, y [4]expr.Ref, u expr.Ref) expr.Ref {
	for order := 1; order < len(y); order++ {
		for i := len(y) - 1; i >= order; i-- {
			y[i] = g.Binary(expr.Sub, y[i], y[i-1])
		}
	}
	value := y[len(y)-1]
	for order := len(y) - 1; order > 0; order-- {
		node := g.Const(float64(order - 2))
		factor := g.Binary(expr.Div, g.Binary(expr.Sub, u, node), g.Const(float64(order)))
		value = g.Binary(expr.Add, y[order-1], g.Binary(expr.Mul, factor, value))
	}
	return value
}

// rowValue is the table in a row. A formula is evaluated there and then, so that it follows the parameters.
func (b *builder) rowValue(t *table, row expr.Ref) expr.Ref {
	g := b.graph
	if t.column != nil {
		return g.Pick(t.column, row)
	}
	key := tableRow{table: t, row: row}
	if value, known := b.rows[key]; known {
		return value
	}
	f := t.expanded
	inputs := make([]expr.Ref, b.file.Inputs(), b.file.Inputs()+len(f.draws))
	for _, r := range f.graph.Needed([]expr.Ref{f.value}) {
		if i, isInput := f.graph.InputIndex(r); isInput && i < len(inputs) {
			inputs[i] = g.Input(i)
		}
	}
	inputs[b.file.TimeInput()] = g.Binary(expr.Add, g.Const(t.low), g.Binary(expr.Mul, g.Const(t.spacing()), row))
	for _, column := range f.draws {
		inputs = append(inputs, g.Pick(column, row))
	}
	b.visits += f.graph.Len() + len(inputs)/nodesPerVisit
	b.rows[key] = f.graph.Substitute(g, []expr.Ref{f.value}, inputs)[0]
	return b.rows[key]
}

// tableRow is a row of a table, in one builder's graph.
type tableRow struct {
	table *table
	row   expr.Ref
}

// expandTable builds the formula of a table, if it has one that is not yet built.
func (b *builder) expandTable(s *symbol) error {
	t := s.table
	if t.formula == nil || t.expanded != nil {
		return nil
	}
	if b.expanding[s] {
		return b.errorAt(s.name, "%s is defined in terms of itself; recursion is not allowed", s.name)
	}
	own := b.newBuilder(expr.NewGraph())
	own.allowsTerms = true
	own.expanding = b.expanding
	b.expanding[s] = true
	value, err := own.formula(t.formula, scope{})
	delete(b.expanding, s)
	if err != nil {
		return err
	}
	b.visits += own.visits
	if len(own.conditions) > 0 {
		return b.refuse(s.name, "tables of sums whose ends are parameters")
	}
	if own.graph.UsesBelow([]expr.Ref{value}, b.file.TimeInput()) {
		return b.errorAt(s.name, "a table's formula may use only parameters, and t for its argument")
	}
	draws, err := own.drawRows(s)
	if err == nil {
		t.expanded = &rowFormula{graph: own.graph, value: value, draws: draws}
	}
	return err
}

// drawRows draws b's terms once for each row of a table.
func (b *builder) drawRows(s *symbol) ([]*expr.Column, error) {
	b.drawnRows += len(b.terms) * s.table.rows
	if b.drawnRows > maxRows {
		return nil, b.errorAt(s.name, "the tables hold more than the limit of %d random numbers", maxRows)
	}
	random := drawsFor(s.name)
	var columns []*expr.Column
	for _, term := range b.terms {
		if !isDraw(term) {
			return nil, b.errorAt(s.name, "a table's formula cannot use a delay or a wiener name")
		}
		b.warn(s.name, "%s is drawn once, the same at every opening, and differs from XPPAUT's", s.name)
		values := make([]float64, s.table.rows)
		for i := range values {
			values[i] = draw(random, term)
		}
		columns = append(columns, expr.NewColumn(values))
	}
	return columns, nil
}
