package sampler

import (
	"math"

	"credence/domain/estimate"
)

// Each tail is cut into octaves of probability, and each octave into pieces:
// fine where the quantile bends, yet few enough for the processor's cache.
const (
	octaves     = 12
	pieceBits   = 2
	tailPieces  = octaves << pieceBits
	withinPiece = 1 << (52 - pieceBits)
)

// quantiles is a table's quantile function, made quick to draw from.
type quantiles struct {
	table  *estimate.Table
	median float64
	// pieces run from the median outwards, in the lower tail and the upper.
	pieces [2][tailPieces]piece
}

// piece is a parabola for the distance from the median. Its start is NaN where
// no parabola fits, as between two peaks.
type piece struct{ start, rise, bend float32 }

func (q *quantiles) fit(table *estimate.Table) {
	q.table, q.median = table, table.Quantile(0.5)
	for side := range q.pieces {
		inner := 0.0
		for i := range q.pieces[side] {
			width := math.Ldexp(1, -2-pieceBits-(i>>pieceBits))
			least := width * float64(2<<pieceBits-1-i%(1<<pieceBits))
			at := func(share float64) float64 {
				return table.Quantile(math.Abs(float64(side)-(least+share*width))) - q.median
			}
			outer, middle := at(0), at(0.5)
			bend := 2 * (outer + inner - 2*middle)
			rise := inner - outer - bend
			q.pieces[side][i] = piece{float32(outer), float32(rise), float32(bend)}
			const probe, tolerance = 0.21, 0.002
			if math.Abs(at(probe)-(outer+probe*(rise+probe*bend))) > tolerance*math.Abs(inner-outer) || math.Abs(bend) > math.Abs(inner-outer)/2 {
				q.pieces[side][i].start = float32(math.NaN())
			}
			inner = outer
		}
	}
}

// quantile takes a probability in units of 2⁻³².
func (q *quantiles) quantile(u uint32) float64 {
	// The exponent and first bits of the tail's probability number its piece.
	tail := math.Float64bits(float64(int32(u^uint32(int32(u)>>31))) + 0.5)
	if i := (1023+31)<<pieceBits - 1 - tail/withinPiece; i < tailPieces {
		p, share := &q.pieces[u>>31][i], float64(int64(tail%withinPiece))*(1.0/withinPiece)
		if distance := float64(p.start) + share*(float64(p.rise)+share*float64(p.bend)); !math.IsNaN(distance) {
			return q.median + distance
		}
	}
	return q.table.Quantile((float64(u) + 0.5) / (1 << 32))
}
