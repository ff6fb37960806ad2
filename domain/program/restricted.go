package program

// Restricted gives the model of one block on the estimates of its modes and the chosen evidence
// alone. A pool of estimates that counts as evidence is kept if its first estimate is.
func (m *Model) Restricted(block *Node, keep func(*Event) bool) *Model {
	restricted := m.Untested(block)
	for _, trial := range m.Trials {
		if keep(trial.Event) {
			restricted.Trials = append(restricted.Trials, trial)
		}
	}
	for _, inspection := range m.Inspections {
		if keep(inspection.Event) {
			restricted.Inspections = append(restricted.Inspections, inspection)
		}
	}
	for _, p := range m.pools {
		if opinions := p.at(m.moment); len(opinions) > 0 && keep(opinions[0].Event) {
			restricted.pools = append(restricted.pools, p)
		}
	}
	return restricted
}
