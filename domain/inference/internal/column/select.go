package column

import (
	"math"
	"math/bits"
	"slices"
)

const buckets = 2048

// Selector finds order statistics of up to Draws non-negative values without
// sorting them all. It holds scratch space, and serves one goroutine.
type Selector struct {
	counts [buckets]uint16
	wanted [buckets]uint8
	// gathered holds the values of the wanted buckets, and sorted the same in order.
	gathered [2 * Draws]uint32
	sorted   [Draws]uint32
}

// Ranks sets dst[i] to the value that would stand at ranks[i] if the values
// were sorted. The ranks must not fall.
func (s *Selector) Ranks(dst, values []float32, ranks []int) {
	// The bits of a non-negative float sort as it does, on a log scale.
	least, most := extremes(values)
	shift := uint(max(0, bits.Len32(most-least)-bits.Len32(buckets-1))) % 32
	clear(s.counts[:])
	clear(s.wanted[:])
	for _, value := range values {
		s.counts[(math.Float32bits(value)-least)>>shift%buckets]++
	}
	type place struct{ start, end, offset int }
	places := make([]place, 0, 64)
	var at place
	bucket, through := -1, 0
	for _, rank := range ranks {
		if through <= rank {
			for through <= rank {
				bucket++
				through += int(s.counts[bucket])
			}
			at.start, at.end = at.end, at.end+int(s.counts[bucket])
			// From here on a wanted bucket's count is where its next value goes.
			s.wanted[bucket], s.counts[bucket] = 1, uint16(at.start)
		}
		at.offset = at.end - (through - rank)
		places = append(places, at)
	}
	// Writing every value and keeping some spares the processor a guess for each.
	kept := uint(0)
	for _, value := range values {
		key := math.Float32bits(value)
		s.gathered[kept%(2*Draws)] = key
		kept += uint(s.wanted[(key-least)>>shift%buckets])
	}
	for _, key := range s.gathered[:kept] {
		next := &s.counts[(key-least)>>shift%buckets]
		s.sorted[*next] = key
		*next++
	}
	for i, at := range places {
		slices.Sort(s.sorted[at.start:at.end])
		dst[i] = math.Float32frombits(s.sorted[at.offset])
	}
}
