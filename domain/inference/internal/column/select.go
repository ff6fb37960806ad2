package column

import (
	"math"
	"math/bits"
	"slices"
	"sync"
)

const mostBuckets = 4096

// selector is the scratch space of Ranks.
type selector struct {
	// bucket is that of each row.
	bucket [Draws]uint16
	// These have room for any uint16, so that no index needs a check.
	counts [1 << 16]uint16
	wanted [1 << 16]uint8
	// rows are those in the wanted buckets, and sorted their values in order.
	rows   [1 << 16]uint16
	sorted [Draws]uint32
}

var selectors = sync.Pool{New: func() any { return new(selector) }}

// Ranks sets dst[i] to the value that would stand at ranks[i] if the values were sorted, without sorting
// them all. It takes up to Draws non-negative values, and ranks that do not fall.
func Ranks(dst, values []float32, ranks []int) {
	s := selectors.Get().(*selector)
	defer selectors.Put(s)
	s.count(values)
	type place struct{ start, end, offset int }
	places := make([]place, 0, 64)
	var at place
	bucket, through := -1, 0
	for _, rank := range ranks {
		if through <= rank {
			for through+sumOfFour(s.counts[bucket+1:]) <= rank {
				bucket, through = bucket+4, through+sumOfFour(s.counts[bucket+1:])
			}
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
	for _, row := range s.wantedRows(len(values)) {
		next := &s.counts[s.bucket[row%Draws]]
		s.sorted[*next%Draws] = math.Float32bits(values[row])
		*next++
	}
	for i, at := range places {
		slices.Sort(s.sorted[at.start:at.end])
		dst[i] = math.Float32frombits(s.sorted[at.offset])
	}
}

func sumOfFour(counts []uint16) int { return int(counts[3] + counts[2] + counts[1] + counts[0]) }

// count sorts the values into buckets. The bits of a non-negative float sort as it does, on a log scale.
func (s *selector) count(values []float32) {
	least, most := extremes(values)
	buckets := min(len(values)/2+2, mostBuckets)
	steps(s.bucket[:], values, least, max(0, bits.Len32(most-least)-bits.Len(uint(buckets))+1))
	clear(s.counts[:buckets+4])
	clear(s.wanted[:buckets])
	rest := s.bucket[:len(values)]
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := rest[0], rest[1], rest[2], rest[3]
		s.counts[a]++
		s.counts[b]++
		s.counts[c]++
		s.counts[d]++
	}
	for _, bucket := range rest {
		s.counts[bucket]++
	}
}

// wantedRows writes every row and keeps some, which spares the processor a guess for each.
func (s *selector) wantedRows(n int) []uint16 {
	var kept, row uint16
	keep := func(wanted uint8) { s.rows[kept], row, kept = row, row+1, kept+uint16(wanted) }
	rest := s.bucket[:n]
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := s.wanted[rest[0]], s.wanted[rest[1]], s.wanted[rest[2]], s.wanted[rest[3]]
		keep(a)
		keep(b)
		keep(c)
		keep(d)
	}
	for _, bucket := range rest {
		keep(s.wanted[bucket])
	}
	return s.rows[:kept]
}
