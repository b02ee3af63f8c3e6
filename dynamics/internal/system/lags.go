package system

// Constant returns output k, if neither the state, t nor a free parameter changes it.
func (f *Form) Constant(k int) (float64, bool) { return f.system.graph.Value(f.outputs[k]) }

// UsesTime reports whether any output holds t.
func (f *Form) UsesTime() bool { return f.system.graph.Uses(f.outputs, f.system.N) }

// UsesTerms reports whether output k holds a term.
func (f *Form) UsesTerms(k int) bool {
	s := f.system
	first := s.inputCount() - len(s.Terms)
	for _, r := range s.graph.Needed(f.outputs[k : k+1]) {
		if i, isInput := s.graph.InputIndex(r); isInput && i >= first {
			return true
		}
	}
	return false
}
