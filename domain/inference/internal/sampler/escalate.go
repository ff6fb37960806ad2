package sampler

import (
	"math"
	"slices"
)

const (
	mostRepeats = 4
	// Past this, a variable is held back by the others, which must move too.
	mostEffort = 9
	// Moves of many variables at once are dear, and only a memory longer than
	// this calls for them.
	longMemory = 3
)

// escalate spends more on what lags. The series past the variables are the
// totals of the charges. Growth bounds the factor on any effort.
func (s *schedule) escalate(laggards []laggard, growth float64) {
	grown := func(effort int, inefficiency float64) int {
		return max(effort+1, int(math.Ceil(float64(effort)*min(inefficiency/1.4, growth))))
	}
	// Each of these is the worst inefficiency that calls for the remedy.
	var anyVariable, hops, sweeps float64
	blames, switches := map[*charge]float64{}, map[*puzzle]float64{}
	for _, lag := range laggards {
		if lag.series >= len(s.cares) {
			// A slow total is most often the echo of a slow variable.
			if lag.inefficiency > 1.5*anyVariable {
				ch := s.charges[lag.series-len(s.cares)]
				blames[ch] = max(blames[ch], lag.inefficiency)
				if ch.effort >= mostEffort {
					sweeps = max(sweeps, lag.inefficiency)
				}
			}
			continue
		}
		anyVariable = max(anyVariable, lag.inefficiency)
		for _, p := range s.puzzles {
			if lag.inefficiency > longMemory && slices.Contains(p.plan.variables, lag.series) {
				switches[p] = max(switches[p], lag.inefficiency)
			}
		}
		c := &s.cares[lag.series]
		// Blame that is slow to pass around a small part of the group is cheap to hurry.
		local := s.localCharge(c)
		if local != nil && (lag.inefficiency > longMemory || c.effort > 0) {
			blames[local] = max(blames[local], lag.inefficiency)
		}
		switch {
		case c.effort == 0 && s.redrawMore(lag):
			continue
		case c.effort >= mostEffort && local == nil:
			sweeps = max(sweeps, lag.inefficiency)
		}
		if c.effort > 0 && lag.inefficiency > longMemory {
			hops = max(hops, lag.inefficiency)
			for _, m := range c.charges {
				if m.charge.failures >= manyFailures && local == nil {
					blames[m.charge] = max(blames[m.charge], lag.inefficiency)
				}
			}
		}
		c.effort = min(max(firstEffort, grown(c.effort, lag.inefficiency)), mostEffort)
	}
	if sweeps > 0 {
		s.sweeps = grown(s.sweeps, sweeps)
		growth = 1
	}
	if hops > 0 {
		s.hardEffort = grown(s.hardEffort, hops)
	}
	for p, inefficiency := range switches {
		p.effort = grown(p.effort, inefficiency)
	}
	for ch, inefficiency := range blames {
		if ch.effort = min(grown(ch.effort, inefficiency), mostEffort); s.isLocal(ch) {
			ch.effort = max(ch.effort, firstEffort)
		}
	}
}

// isLocal reports whether a charge holds its sum tightly, and its moves cost
// little beside a whole sweep.
func (s *schedule) isLocal(ch *charge) bool {
	const leastFailures, largestShare = 8, 1.0 / 8
	return ch.failures >= leastFailures && float64(len(ch.suspects)) <= largestShare*float64(len(s.cares))
}

// localCharge is the weightiest of a variable's local charges that could take more effort, or nil.
func (s *schedule) localCharge(c *care) (local *charge) {
	for _, m := range c.charges {
		if s.isLocal(m.charge) && m.charge.effort < mostEffort && (local == nil || m.charge.failures > local.failures) {
			local = m.charge
		}
	}
	return local
}

// redrawMore gives a variable a block of its own, or more redraws in it, and
// reports whether that is likely to be enough.
func (s *schedule) redrawMore(lag laggard) bool {
	at := slices.IndexFunc(s.blocks, func(b *block) bool { return slices.Contains(b.plan.variables, lag.series) })
	b := s.blocks[at]
	if len(b.plan.variables) > 1 {
		s.blocks[at] = s.newBlock(slices.DeleteFunc(slices.Clone(b.plan.variables), func(v int) bool { return v == lag.series }))
		s.blocks = append(s.blocks, s.newBlock([]int{lag.series}))
		return true
	}
	repeats := max(b.repeats+1, int(float64(b.repeats)*lag.inefficiency/1.3))
	if repeats > mostRepeats {
		return false
	}
	b.repeats = repeats
	return true
}
