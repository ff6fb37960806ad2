package program

import (
	"cmp"
	"slices"
)

// Opinions lists, oldest first, every estimate of a block and of a mode that stands or was
// tested. It includes those that later ones replaced.
func (m *Model) Opinions() []*Opinion {
	modes := m.Root.AllModes()
	for _, trial := range m.Trials {
		modes = append(modes, trial.Block.AllModes()...)
	}
	for _, inspection := range m.Inspections {
		modes = append(modes, inspection.Mode)
	}
	pools := map[*pool]bool{}
	for _, mode := range modes {
		pools[&mode.Parameter.prior] = true
	}
	for _, p := range m.pools {
		pools[p] = true
	}
	var opinions []*Opinion
	for p := range pools {
		opinions = append(opinions, p.opinions...)
	}
	opinions = slices.DeleteFunc(opinions, func(o *Opinion) bool { return o.from > m.moment })
	slices.SortFunc(opinions, func(a, b *Opinion) int { return cmp.Compare(a.from, b.from) })
	return opinions
}
