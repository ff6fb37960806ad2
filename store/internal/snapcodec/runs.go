package snapcodec

import (
	"slices"

	"credence/domain/program"
)

// Runs is a list of ids, kept as stretches of consecutive ones. Neighbouring
// snapshots share most of their items, so a few runs list hundreds of them.
type Runs []run

type run struct{ first, length int64 }

// RunsOf packs ids, keeping their order.
func RunsOf(ids []int64) Runs {
	var runs Runs
	for _, id := range ids {
		if last := len(runs) - 1; last >= 0 && runs[last].first+runs[last].length == id {
			runs[last].length++
		} else {
			runs = append(runs, run{id, 1})
		}
	}
	return runs
}

// IDs unpacks the list.
func (runs Runs) IDs() []int64 {
	var ids []int64
	for _, r := range runs {
		for i := range r.length {
			ids = append(ids, r.first+i)
		}
	}
	return ids
}

// Find returns one of the sorted ids that is in the list, or 0.
func (runs Runs) Find(sorted []int64) int64 {
	for _, r := range runs {
		if i, _ := slices.BinarySearch(sorted, r.first); i < len(sorted) && sorted[i] < r.first+r.length {
			return sorted[i]
		}
	}
	return 0
}

// Encode writes each run's start as a step from the end of the run before.
func (runs Runs) Encode() []byte {
	w := newWriter()
	w.count(len(runs))
	end := int64(0)
	for _, r := range runs {
		w.int(r.first - end)
		w.int(r.length)
		end = r.first + r.length
	}
	return w.data
}

// DecodeRuns reads what Encode wrote.
func DecodeRuns(data []byte) (Runs, error) {
	r := newReader(data)
	end, room := int64(0), int64(program.MaxBlocks+program.MaxModes)
	runs := readList(r, func() run {
		next := run{first: end + r.int(), length: r.int()}
		if next.length < 1 || next.length > room {
			r.fail()
		}
		end, room = next.first+next.length, room-next.length
		return next
	})
	return runs, r.finish()
}
