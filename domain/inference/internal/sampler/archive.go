package sampler

import (
	"cmp"
	"math"
	"slices"
)

// archive holds past states of the chains, one column for each variable.
// Proposals that are built from it take on the posterior's own scale and shape.
type archive [][]float64

// remember makes the batches' states the whole archive.
func (a archive) remember(batches []*chainBatch) {
	for variable := range a {
		a[variable] = a[variable][:0]
	}
	a.add(batches, len(batches)*lanes, 0)
}

// add takes the batches' states in. Once it holds so many, each turn writes over the oldest.
func (a archive) add(batches []*chainBatch, keep, turn int) {
	for variable, past := range a {
		for i, cb := range batches {
			if len(past) < keep {
				past = append(slices.Grow(past, keep-len(past)), cb.lanes(variable)...)
			} else {
				copy(past[(turn*len(batches)+i)*lanes%keep:], cb.lanes(variable))
			}
		}
		a[variable] = past
	}
}

// differenceStep is differential evolution (ter Braak and Vrugt, 2008): x′ = x + γ(a − b) + ε, with a and
// b from the archive. The proposal is symmetric, so the ratio is Λ·Π q(x′)/q(x). It follows a ridge, and
// with γ = 1 leads from one peak to another; the other lengths serve ridges that are straighter or more
// bent than the archive shows.
func (cb *chainBatch) differenceStep(p *plan, past archive) {
	cb.move(p, func() {
		for lane := range lanes {
			a, b := cb.random.IntN(len(past[p.variables[0]])), cb.random.IntN(len(past[p.variables[0]]))
			length := [...]float64{1, 1, 1.6, 0.6, 0.6, 0.15}[cb.random.IntN(6)]
			// The jitter brings variety back to chains that all came from one.
			jitter := math.Ldexp(1, -cb.random.IntN(24))
			for _, variable := range p.variables {
				cb.lanes(variable)[lane] += length*(past[variable][a]-past[variable][b]) + jitter*(cb.random.Float64()-0.5)
			}
		}
	})
}

type gap struct {
	variable int
	size     float64
}

// sparseDifferenceStep is x′ = x + (a − b) in just the 2 to 8 variables in which a and b differ most.
// Those tell two explanations apart; the rest would only add noise. Exchanging a and b picks the same
// variables and undoes the step, so the ratio is Λ·Π q(x′)/q(x).
func (cb *chainBatch) sparseDifferenceStep(p *plan, past archive) {
	cb.begin(p)
	for lane := range lanes {
		a, b := cb.random.IntN(len(past[p.variables[0]])), cb.random.IntN(len(past[p.variables[0]]))
		wanted := [...]int{2, 3, 4, 4, 5, 6, 8}[cb.random.IntN(7)]
		cb.gaps = cb.gaps[:0]
		for _, variable := range p.variables {
			next := gap{variable, past[variable][a] - past[variable][b]}
			if len(cb.gaps) == wanted && math.Abs(next.size) <= math.Abs(cb.gaps[wanted-1].size) {
				continue
			}
			at, _ := slices.BinarySearchFunc(cb.gaps, next, func(x, y gap) int { return cmp.Compare(math.Abs(y.size), math.Abs(x.size)) })
			cb.gaps = slices.Insert(cb.gaps, at, next)
			cb.gaps = cb.gaps[:min(len(cb.gaps), wanted)]
		}
		for _, g := range cb.gaps {
			x := &cb.lanes(g.variable)[lane]
			cb.correction[lane] += cb.density(g.variable, *x+g.size) - cb.density(g.variable, *x)
			*x += g.size
		}
	}
	cb.work += 10 * lanes * float64(len(p.variables))
	cb.decide(p)
}
