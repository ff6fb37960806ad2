//go:build !amd64

package column

import "math"

// Without vectors these are only ever given no values.
var hasVectors, hasWideVectors = false, false

func expVector(_, _ []float64, _ float64, _ *constants)       {}
func logVector(_, _ []float64, _ *constants)                  {}
func polynomialVector(_, _ []float64, _ float64, _ []float64) {}
func largestVector([]float64) float64                         { return 0 }
func sumVector([]float64, []Scaled)                           {}
func narrowVector([]float32, []float64, *constants)           {}
func widenVector([]float64, []float32, float64)               {}
func aboveVector([]uint64, []float32, float32)                {}
func stepsVector([]uint16, []float32, uint32, int)            {}
func extremesVector([]float32) (least, most uint32)           { return math.MaxUint32, 0 }

// These are never called.
func uniformVector(*[Lanes]uint32, *[4][streams]uint32)                  {}
func refuseVector(*Choice, *[Lanes]float64, *[Lanes]uint32) int          { return 0 }
func seriesVector(_, _ []float64, _ float64, _ *series) int              { return 0 }
func sumCellsVector(*[Lanes]float64, *Cells, []Term) bool                { return false }
func restoreVector(_ *Cells, _, _ []int, _ *Choice) bool                 { return false }
func quantilesVector(*[Lanes]float64, *[Lanes]uint32, *Quantiles) uint64 { return 0 }
func prefetchQuantiles(*Quantiles)                                       {}
