package gain

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Ledger values sets of tests, and remembers how each two blocks vary together.
type Ledger struct {
	tables   map[[2]*Profile][]float64
	overlaps map[[2]*Test]float64
}

// NewLedger starts an empty one.
func NewLedger() *Ledger {
	return &Ledger{tables: map[[2]*Profile][]float64{}, overlaps: map[[2]*Test]float64{}}
}

// Joint is the gain of several tests together: the variance explained by the best weighted sum of
// what each alone would say. What two tests both teach therefore counts once.
func (l *Ledger) Joint(tests []*Test) float64 { return joint(tests, l.overlap) }

// Joint is Ledger.Joint for a set that is valued only once.
func Joint(tests []*Test) float64 {
	return joint(tests, func(a, b *Test) float64 {
		sum, others := 0.0, b.profile.bandOf
		for row, band := range a.profile.bandOf {
			sum += a.signal[band] * b.signal[others[row]]
		}
		return sum / float64(len(others))
	})
}

func joint(tests []*Test, overlap func(a, b *Test) float64) float64 {
	if len(tests) == 0 {
		return 0
	}
	// The ridge keeps two tests that say the very same thing from making the matrix singular.
	const ridge = 1e-4
	overlaps, alone, best := mat.NewSymDense(len(tests), nil), mat.NewVecDense(len(tests), nil), 0.0
	for i, test := range tests {
		alone.SetVec(i, math.Sqrt(test.Gain))
		overlaps.SetSym(i, i, 1+ridge)
		best = max(best, test.Gain)
		for j, other := range tests[:i] {
			overlaps.SetSym(j, i, overlap(other, test))
		}
	}
	var factors mat.Cholesky
	var weights mat.VecDense
	if !factors.Factorize(overlaps) || factors.SolveVecTo(&weights, alone) != nil {
		return best
	}
	return min(max(mat.Dot(&weights, alone), best), 1)
}

// overlap is the correlation between what two tests would say.
func (l *Ledger) overlap(a, b *Test) float64 {
	sum, known := l.overlaps[[2]*Test{a, b}]
	if known {
		return sum
	}
	table := l.table(a.profile, b.profile)
	for i, first := range a.signal {
		for j, second := range b.signal {
			sum += first * second * table[i*len(b.signal)+j]
		}
	}
	l.overlaps[[2]*Test{a, b}] = sum
	return sum
}

// table is the share of the draws in each pair of bands.
func (l *Ledger) table(a, b *Profile) []float64 {
	table := l.tables[[2]*Profile{a, b}]
	if table == nil {
		table = make([]float64, len(a.bands)*len(b.bands))
		for row, band := range a.bandOf {
			table[int(band)*len(b.bands)+int(b.bandOf[row])] += 1 / float64(len(a.bandOf))
		}
		l.tables[[2]*Profile{a, b}] = table
	}
	return table
}
