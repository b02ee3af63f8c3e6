package odefile

import (
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// wienerLine reads the names that follow the keyword wiener.
func (r *reader) wienerLine(list span) error {
	items, err := r.items(list)
	if err != nil {
		return err
	}
	for _, it := range items {
		if err := r.define(it.name, &symbol{kind: wienerSymbol}); err != nil {
			return err
		}
	}
	r.file.Equations = append(r.file.Equations, list.line.all().String())
	return nil
}

// wiener resolves a use of a wiener name. All its uses share a term.
func (b *builder) wiener(s *symbol, use span) (expr.Ref, error) {
	key := expansion{symbol: s}
	if ref, known := b.expanded[key]; known {
		return ref, nil
	}
	ref, err := b.newTerm(use, equations.Term{Kind: equations.Wiener})
	b.expanded[key] = ref
	return ref, err
}

// uniform resolves ran(top), which lies between 0 and top.
func (b *builder) uniform(name span, args []expr.Ref) (expr.Ref, error) {
	if len(args) != 1 {
		return 0, b.wrongArity(name, 1, len(args))
	}
	draw, err := b.newTerm(name, equations.Term{Kind: equations.Uniform})
	return b.graph.Binary(expr.Mul, args[0], draw), err
}

// normal resolves normal(mean, deviation).
func (b *builder) normal(name span, args []expr.Ref) (expr.Ref, error) {
	if len(args) != 2 {
		return 0, b.wrongArity(name, 2, len(args))
	}
	draw, err := b.newTerm(name, equations.Term{Kind: equations.Normal})
	return b.graph.Binary(expr.Add, args[0], b.graph.Binary(expr.Mul, args[1], draw)), err
}
