package program

// modesOf lists the modes that make up a block, or the one that a path names.
func (m *Model) modesOf(path Path) []*ModeState {
	if mode := m.Mode(path); mode != nil {
		return []*ModeState{mode}
	}
	if node := m.Block(BlockID(path)); node != nil {
		return node.AllModes()
	}
	return nil
}

// EvidenceOn lists the tests, and then the inspections, that exercised the present design of a
// mode, or of any mode of a block.
func (m *Model) EvidenceOn(path Path) []*Event {
	parameters := map[*Parameter]bool{}
	for _, mode := range m.modesOf(path) {
		parameters[mode.Parameter] = true
	}
	exercises := map[*Node]bool{}
	var events []*Event
	for _, trial := range m.Trials {
		if _, known := exercises[trial.Block]; !known {
			exercises[trial.Block] = trial.Block.HasMode(func(mode *ModeState) bool { return parameters[mode.Parameter] })
		}
		if exercises[trial.Block] {
			events = append(events, trial.Event)
		}
	}
	for _, inspection := range m.Inspections {
		if parameters[inspection.Mode.Parameter] {
			events = append(events, inspection.Event)
		}
	}
	return events
}

// EstimatesOf lists the estimates in force that address a block or mode itself.
func (m *Model) EstimatesOf(path Path) []*Opinion {
	var opinions []*Opinion
	mode := m.Mode(path)
	if mode != nil {
		opinions = m.Prior(mode.Parameter)
	}
	for _, pool := range m.Judgments() {
		for _, opinion := range pool {
			if opinion.Block != nil && opinion.Block.ID.Path() == path || opinion.Mode != nil && mode != nil && opinion.Mode.Parameter == mode.Parameter {
				opinions = append(opinions, opinion)
			}
		}
	}
	return opinions
}
