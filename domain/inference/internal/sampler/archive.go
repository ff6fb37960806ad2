package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// archive holds past states of the chains, one column for each variable.
// Proposals that are built from it take on the posterior's own scale and shape.
type archive [][]float64

func (a archive) size() int { return len(a[0]) }

// remember adds the teams' states, and keeps the latest so many.
func (a archive) remember(teams []*team, keep int) {
	for variable, past := range a {
		past = past[:copy(past, past[min(len(past), max(0, len(past)+len(teams)*lanes-keep)):])]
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
			a, b := t.random.IntN(past.size()), t.random.IntN(past.size())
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
		a, b := t.random.IntN(past.size()), t.random.IntN(past.size())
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

// mostFitted is the most variables that one fitted proposal moves.
const mostFitted = 10

// fit is a Student t with four degrees of freedom, matched to the archive.
type fit struct {
	mean []float64
	root *mat.TriDense
}

// fit returns nil where the archive has too little variety.
func (a archive) fit(variables []int) *fit {
	f := &fit{root: &mat.TriDense{}}
	covariance := mat.NewSymDense(len(variables), nil)
	for i, variable := range variables {
		f.mean = append(f.mean, stat.Mean(a[variable], nil))
		for j := range i + 1 {
			covariance.SetSym(i, j, stat.Covariance(a[variable], a[variables[j]], nil))
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(covariance) {
		return nil
	}
	cholesky.LTo(f.root)
	return f
}

// fitted proposes a fresh draw from the fit, for variables that the evidence
// has taken far from their bases.
func (t *team) fitted(p *plan, f *fit) {
	root, power := f.root.RawTriangular(), float64(4+len(f.mean))/2
	t.move(p, func() {
		for lane := range lanes {
			var old, fresh [mostFitted]float64
			var oldSquare, freshSquare float64
			stretch := math.Sqrt(2 / (t.random.ExpFloat64() + t.random.ExpFloat64()))
			for i, variable := range p.variables {
				row, x := root.Data[i*root.Stride:], &t.lanes(variable)[lane]
				old[i], fresh[i] = *x-f.mean[i], stretch*t.random.NormFloat64()
				*x = f.mean[i] + row[i]*fresh[i]
				for j := range i {
					old[i] -= row[j] * old[j]
					*x += row[j] * fresh[j]
				}
				old[i] /= row[i]
				oldSquare, freshSquare = oldSquare+old[i]*old[i], freshSquare+fresh[i]*fresh[i]
			}
			t.correction[lane] += power * math.Log((4+freshSquare)/(4+oldSquare))
		}
	})
}
