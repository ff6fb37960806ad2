package sampler

import (
	"context"
	"slices"

	"credence/domain/inference/internal/column"
	"credence/domain/internal/parallel"
)

const (
	// A segment is so many draws of every chain; the sweep is tuned between them.
	segmentTimes = 8
	segments     = column.Times / segmentTimes
	segmentDraws = segmentTimes * column.Chains
	// These leave a margin over the 4,000 effective draws required.
	usualInefficiency, thoroughInefficiency = column.Draws / 4300.0, column.Draws / 5000.0
	// Thinning by two takes an autocorrelation time t to about (t + 1)/2, so below this it is enough.
	thinBelow = 2.8
)

// window is the latest draws of a run.
type window struct {
	// draws has a column for each variable, then one for each series sum's total.
	draws [][]float32
	// filled counts the segments in it, and thinned those at its start that
	// were each made from two.
	filled, thinned int
	// allowedInefficiency is the worst inefficiency that will do.
	allowedInefficiency float64
}

// open makes an empty window of so many columns.
func (w *window) open(ctx context.Context, columns int) error {
	w.draws = make([][]float32, columns)
	return parallel.Do(ctx, columns, func(i int) {
		// Touching fresh memory here spares the batches from waiting on each other for the same pages.
		w.draws[i] = make([]float32, column.Draws)
		for segment := range slices.Chunk(w.draws[i], segmentDraws) {
			segment[0] = 1
		}
	})
}

// makeRoom frees a segment of a full window. Poor draws are dropped, oldest
// first. Fair ones are thinned, which leaves them less alike.
func (w *window) makeRoom(ctx context.Context, poor bool) error {
	if w.filled < segments {
		return nil
	}
	if w.filled--; poor {
		w.thinned = max(w.thinned-1, 0)
		return parallel.Do(ctx, len(w.draws), func(i int) { copy(w.draws[i], w.draws[i][segmentDraws:]) })
	}
	first := w.thinned % (segments - 1)
	w.thinned = first + 1
	return parallel.Do(ctx, len(w.draws), func(i int) {
		draws := w.draws[i][first*segmentDraws:]
		for time := range segmentTimes {
			copy(draws[time*column.Chains:], draws[(2*time+1)*column.Chains:][:column.Chains])
		}
		copy(draws[segmentDraws:], draws[2*segmentDraws:])
	})
}

// slowSeries is a column of the window whose draws are too alike.
type slowSeries struct {
	series       int
	inefficiency float64
}

func worst(slowOnes []slowSeries) (inefficiency float64) {
	for _, slow := range slowOnes {
		inefficiency = max(inefficiency, slow.inefficiency)
	}
	return inefficiency
}

// findSlow checks the latest segments of the listed series, or of all of them.
func (w *window) findSlow(ctx context.Context, latest int, among []slowSeries) []slowSeries {
	checked := slices.Clone(among)
	if len(among) == 0 {
		for series := range w.draws {
			checked = append(checked, slowSeries{series: series})
		}
	}
	chunks := slices.Collect(slices.Chunk(checked, 64))
	// A cancelled check is harmless: the caller sees ctx before using any draws.
	_ = parallel.Do(ctx, len(chunks), func(i int) {
		for j := range chunks[i] {
			slow := &chunks[i][j]
			draws := w.draws[slow.series][(w.filled-latest)*segmentDraws : w.filled*segmentDraws]
			var thresholds [3]float32
			column.Ranks(thresholds[:], draws[len(draws)-segmentDraws:], []int{segmentDraws / 20, segmentDraws / 2, segmentDraws * 19 / 20})
			slow.inefficiency = column.Inefficiency(draws, thresholds[:]...)
		}
	})
	return slices.DeleteFunc(checked, func(slow slowSeries) bool { return slow.inefficiency <= w.allowedInefficiency })
}
