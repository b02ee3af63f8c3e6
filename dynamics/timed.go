package dynamics

func (m *Model) timedAnalyst(Values, ...int) analyst {
	if m.HasEvents {
		return inapplicable{"events are not analysed"}
	}
	return ordinary{m}
}

// orbitBranch is a branch of periodic orbits of a sampled map.
type orbitBranch struct{}
