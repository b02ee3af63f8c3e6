package dynamics

func (m *Model) timedAnalyst(Values, ...int) analyst {
	if m.HasEvents {
		return inapplicable{"events are not analysed"}
	}
	return ordinary{m}
}
