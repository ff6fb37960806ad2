package column

import (
	"math"
	"math/bits"
)

// Each tail is cut into octaves of probability, and each octave into pieces:
// fine where the quantile bends, yet few enough for the processor's cache.
const (
	octaves     = 12
	pieceBits   = 2
	tailPieces  = octaves << pieceBits
	withinPiece = 1 << (52 - pieceBits)
	// firstPiece is the exponent and first bits of the probabilities next to the median, in units of 2⁻³².
	firstPiece = (1023+31)<<pieceBits - 1
)

// Quantiles is a quantile function, made quick to draw from.
type Quantiles struct {
	Median float64
	exact  func(p float64) float64
	// pieces run from the median outwards, in the lower tail and the upper. The last stands for all beyond.
	pieces [2][tailPieces + 1]piece
}

// piece is a parabola for the distance from the median. Its start is NaN where
// no parabola fits, as between two peaks.
type piece struct{ start, rise, bend, _ float32 }

// NewQuantiles fits parabolas to a quantile function, which it still calls where none fits.
func NewQuantiles(exact func(p float64) float64) *Quantiles {
	q := &Quantiles{Median: exact(0.5), exact: exact}
	for side := range q.pieces {
		inner := 0.0
		for i := range tailPieces {
			width := math.Ldexp(1, -2-pieceBits-(i>>pieceBits))
			least := width * float64(2<<pieceBits-1-i%(1<<pieceBits))
			at := func(share float64) float64 {
				return exact(math.Abs(float64(side)-(least+share*width))) - q.Median
			}
			outer, middle := at(0), at(0.5)
			bend := 2 * (outer + inner - 2*middle)
			rise := inner - outer - bend
			q.pieces[side][i] = piece{start: float32(outer), rise: float32(rise), bend: float32(bend)}
			const probe, tolerance = 0.21, 0.002
			if math.Abs(at(probe)-(outer+probe*(rise+probe*bend))) > tolerance*math.Abs(inner-outer) || math.Abs(bend) > math.Abs(inner-outer)/2 {
				q.pieces[side][i].start = float32(math.NaN())
			}
			inner = outer
		}
		q.pieces[side][tailPieces].start = float32(math.NaN())
	}
	return q
}

// At takes a probability in units of 2⁻³².
func (q *Quantiles) At(u uint32) float64 {
	// The exponent and first bits of the tail's probability number its piece.
	tail := math.Float64bits(float64(int32(u^uint32(int32(u)>>31))) + 0.5)
	p, share := &q.pieces[u>>31][min(firstPiece-tail/withinPiece, tailPieces)], float64(int64(tail%withinPiece))*(1.0/withinPiece)
	if distance := float64(p.start) + share*(float64(p.rise)+share*float64(p.bend)); !math.IsNaN(distance) {
		return q.Median + distance
	}
	return q.exact((float64(u) + 0.5) / (1 << 32))
}

// AtEach sets dst to At of each probability.
func (q *Quantiles) AtEach(dst *[Lanes]float64, u *[Lanes]uint32) {
	left := ^uint64(0)
	if hasVectors {
		left = quantilesVector(dst, u, q)
	}
	for ; left != 0; left &= left - 1 {
		lane := bits.TrailingZeros64(left)
		dst[lane] = q.At(u[lane])
	}
}

// Prefetch asks for the pieces that most draws need. The tables of a large group do not fit in the
// processor's cache together.
func (q *Quantiles) Prefetch() {
	if hasVectors {
		prefetchQuantiles(q)
	}
}
