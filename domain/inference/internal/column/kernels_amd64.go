package column

import (
	"math"

	"golang.org/x/sys/cpu"
)

// These are variables so that a test can compare the ways.
var hasVectors, hasWideVectors = cpu.X86.HasAVX2, cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ

// Given no values, each of these returns before any AVX instruction.

//go:noescape
func expVector(dst, x []float64, scale float64, c *constants)

//go:noescape
func logVector(dst, x []float64, c *constants)

//go:noescape
func polynomialVector(dst, x []float64, scale float64, coefficients []float64)

//go:noescape
func largestVector(x []float64) float64

//go:noescape
func sumVector(dst []float64, terms []Scaled)

//go:noescape
func narrowVector(dst []float32, values []float64, c *constants)

//go:noescape
func widenVector(dst []float64, values []float32, scale float64)

//go:noescape
func aboveVector(words []uint64, values []float32, threshold float32)

//go:noescape
func extremeLanes(values []float32, least, most *[8]uint32)

//go:noescape
func stepsVector(dst []uint16, values []float32, least uint32, shift int)

// These take whole sets of lanes, and must not be called without vectors.

//go:noescape
func uniformVector(dst *[Lanes]uint32, state *[4][streams]uint32)

//go:noescape
func refuseVector(refused *Choice, chances *[Lanes]float64, u *[Lanes]uint32) int

//go:noescape
func seriesVector(dst, x []float64, scale float64, s *series) (done int)

//go:noescape
func sumCellsVector(dst *[Lanes]float64, c *Cells, terms []Term) (inRange bool)

//go:noescape
func restoreVector(c *Cells, cells, spare []int, lanes *Choice) (inRange bool)

//go:noescape
func quantilesVector(dst *[Lanes]float64, u *[Lanes]uint32, q *Quantiles) uint64

//go:noescape
func prefetchQuantiles(q *Quantiles)

func extremesVector(values []float32) (least, most uint32) {
	least = math.MaxUint32
	if len(values) > 0 {
		var lows, highs [8]uint32
		extremeLanes(values, &lows, &highs)
		for i := range lows {
			least, most = min(least, lows[i]), max(most, highs[i])
		}
	}
	return least, most
}
