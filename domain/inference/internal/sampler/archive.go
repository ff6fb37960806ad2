package sampler

import (
	"cmp"
	"math"
	"slices"
)

// archive holds past states of the chains, one column for each variable.
// Proposals that are built from it take on the posterior's own scale and shape.
type archive [][]float64

// remember adds the teams' states, and keeps the latest so many.
func (a archive) remember(teams []*team, keep int) {
	for variable, past := range a {
		past = past[:copy(past, past[min(len(past), max(0, len(past)+len(teams)*lanes-keep)):])]
		past = slices.Grow(past, max(0, keep-len(past)))
		for _, t := range teams {
			past = append(past, t.lanes(variable)...)
		}
		a[variable] = past
	}
}

// walk steps by the difference of two past states (ter Braak and Vrugt, 2008).
// That follows a ridge, and at full length leads from one peak to another.
func (t *team) walk(p *plan, past archive) {
	t.move(p, func() {
		for lane := range lanes {
			a, b := t.random.IntN(len(past[p.variables[0]])), t.random.IntN(len(past[p.variables[0]]))
			length := [...]float64{1, 1, 1.6, 0.6, 0.6, 0.15}[t.random.IntN(6)]
			// The jitter brings variety back to chains that all came from one.
			jitter := math.Ldexp(1, -t.random.IntN(24))
			for _, variable := range p.variables {
				t.lanes(variable)[lane] += length*(past[variable][a]-past[variable][b]) + jitter*(t.random.Float64()-0.5)
			}
		}
	})
}

type gap struct {
	variable int
	size     float64
}

// hop is a full-length walk in just the few variables in which two past states
// differ most. Those tell two explanations apart; the rest would only add noise.
func (t *team) hop(p *plan, past archive) {
	t.begin(p)
	for lane := range lanes {
		a, b := t.random.IntN(len(past[p.variables[0]])), t.random.IntN(len(past[p.variables[0]]))
		wanted := [...]int{2, 3, 4, 4, 5, 6, 8}[t.random.IntN(7)]
		t.gaps = t.gaps[:0]
		for _, variable := range p.variables {
			next := gap{variable, past[variable][a] - past[variable][b]}
			if len(t.gaps) == wanted && math.Abs(next.size) <= math.Abs(t.gaps[wanted-1].size) {
				continue
			}
			at, _ := slices.BinarySearchFunc(t.gaps, next, func(x, y gap) int { return cmp.Compare(math.Abs(y.size), math.Abs(x.size)) })
			t.gaps = slices.Insert(t.gaps, at, next)
			t.gaps = t.gaps[:min(len(t.gaps), wanted)]
		}
		for _, g := range t.gaps {
			x := &t.lanes(g.variable)[lane]
			t.correction[lane] += t.density(g.variable, *x+g.size) - t.density(g.variable, *x)
			*x += g.size
		}
	}
	t.work += 10 * lanes * float64(len(p.variables))
	t.decide(p)
}
