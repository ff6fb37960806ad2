package column

import (
	"math"
	"math/bits"
	"slices"
)

const buckets = 2048

// Selector finds order statistics of non-negative values without sorting them
// all. It holds scratch space, and serves one goroutine.
type Selector struct {
	counts   [buckets]int32
	wanted   [buckets]bool
	gathered []uint32
}

// Ranks sets dst[i] to the value that would stand at ranks[i] if the values
// were sorted. The ranks must not fall.
func (s *Selector) Ranks(dst, values []float32, ranks []int) {
	// The bits of a non-negative float sort as it does, on a log scale.
	least, most := uint32(math.MaxUint32), uint32(0)
	for _, value := range values {
		key := math.Float32bits(value)
		least, most = min(least, key), max(most, key)
	}
	shift := uint(max(0, bits.Len32(most-least)-bits.Len32(buckets-1))) % 32
	clear(s.counts[:])
	for _, value := range values {
		s.counts[(math.Float32bits(value)-least)>>shift%buckets]++
	}
	// Each rank becomes a position among the values of the wanted buckets.
	var positions [128]int
	bucket, below, skipped := 0, 0, 0
	clear(s.wanted[:])
	for i, rank := range ranks {
		for ; below+int(s.counts[bucket]) <= rank; bucket++ {
			below += int(s.counts[bucket])
			if !s.wanted[bucket] {
				skipped += int(s.counts[bucket])
			}
		}
		s.wanted[bucket], positions[i] = true, rank-skipped
	}
	gathered := s.gathered[:0]
	for _, value := range values {
		if key := math.Float32bits(value); s.wanted[(key-least)>>shift%buckets] {
			gathered = append(gathered, key)
		}
	}
	slices.Sort(gathered)
	for i := range ranks {
		dst[i] = math.Float32frombits(gathered[positions[i]])
	}
	s.gathered = gathered
}

// Narrow stores values in half the space. It keeps them positive and finite.
func Narrow(dst []float32, values []float64) {
	dst = dst[:len(values)]
	for i, value := range values {
		if !(value > 2e-38) {
			value = 2e-38
		} else if value > 1e38 {
			value = 1e38
		}
		dst[i] = float32(value)
	}
}

// Widen sets dst to the values.
func Widen(dst []float64, values []float32) {
	dst = dst[:len(values)]
	for i, value := range values {
		dst[i] = float64(value)
	}
}
