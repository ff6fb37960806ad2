package sampler

import (
	"math"
	"slices"
)

const (
	// A block that takes fewer of its redraws than this is split.
	splitBelow = 0.85
	// A variable that takes fewer than these needs more redraws, or other moves.
	repeatBelow = 0.75
	hardBelow   = 0.4
	mostRepeats = 5
	firstEffort = 3
)

// tune adapts the sweep to how the last ones went, and to the archive.
func (s *schedule) tune(teams []*team) {
	var blocks []*block
	for i, b := range s.blocks {
		var total tally
		for _, t := range teams {
			if i < len(t.accepted) {
				total.taken, total.tried = total.taken+t.accepted[i].taken, total.tried+t.accepted[i].tried
			}
		}
		if total.tried == 0 {
			blocks = append(blocks, b)
		} else {
			blocks = append(blocks, s.retune(b, float64(total.taken)/float64(total.tried))...)
		}
	}
	s.blocks = blocks
	for _, t := range teams {
		t.accepted = nil
	}
	s.refit(teams[0])
}

func (s *schedule) retune(b *block, acceptance float64) []*block {
	variables := b.plan.variables
	if len(variables) == 1 {
		c := &s.cares[variables[0]]
		if c.acceptance = acceptance; acceptance < hardBelow {
			c.effort, b.repeats = max(c.effort, firstEffort), 1
		} else if c.effort == 0 && acceptance < repeatBelow {
			b.repeats = max(b.repeats, 2)
		}
		return []*block{b}
	}
	if acceptance >= splitBelow {
		return []*block{b}
	}
	var pieces []*block
	for cuts := 1 + int(2.5*(1-acceptance)); cuts > 0 && len(variables) > 1; cuts-- {
		head := max(1, len(variables)*3/10)
		pieces, variables = append(pieces, s.newBlock(variables[head:])), variables[:head]
	}
	return append(pieces, s.newBlock(variables))
}

// refit rebuilds the proposals that depend on where the chains have been.
func (s *schedule) refit(t *team) {
	for _, b := range s.blocks {
		if variable := b.plan.variables[0]; len(b.plan.variables) == 1 {
			if b.bands == nil {
				b.bands = newBands(t.bases[variable])
			}
			b.bands.match(s.past[variable])
		}
	}
	var hard []int
	weighed, fitted := map[*charge]bool{}, map[*fittedPlan]bool{}
	weigh := func(ch *charge) {
		if !weighed[ch] {
			weighed[ch] = true
			ch.weigh(t)
		}
	}
	for variable := range s.cares {
		c := &s.cares[variable]
		if c.effort == 0 {
			continue
		}
		hard = append(hard, variable)
		for _, f := range []*fittedPlan{&c.alone, c.family} {
			if f != nil && !fitted[f] {
				fitted[f], f.fit = true, s.past.fit(f.plan.variables)
			}
		}
		c.pairs = c.pairs[:0]
		for i := 0; i < 4 && len(c.charges) > 0; i++ {
			m := c.charges[s.random.IntN(len(c.charges))]
			weigh(m.charge)
			if other := m.charge.pick(s.random.Float64()); other != m.suspect {
				first, second := &m.charge.suspects[m.suspect], &m.charge.suspects[other]
				c.pairs = append(c.pairs, &pair{first, second, s.circuit.plan(first.variable, second.variable)})
			}
		}
	}
	if len(hard) > 0 {
		s.hard = fittedPlan{plan: s.circuit.plan(hard...)}
		if len(hard) <= mostFitted {
			s.hard.fit = s.past.fit(hard)
		}
	}
	for _, ch := range s.charges {
		if ch.effort == 0 {
			continue
		}
		if weigh(ch); ch.plan == nil {
			variables := make([]int, len(ch.suspects))
			for i, suspect := range ch.suspects {
				variables[i] = suspect.variable
			}
			ch.plan = s.circuit.plan(variables...)
		}
	}
}

// laggard is a variable, or a block's hazard, whose draws are too alike.
type laggard struct {
	series       int
	inefficiency float64
}

// escalate spends more on what lags. The series past the variables are the
// totals of the charges. Growth bounds the factor on any effort.
func (s *schedule) escalate(laggards []laggard, growth float64) {
	grown := func(effort int, inefficiency float64) int {
		return max(effort+1, int(math.Ceil(float64(effort)*min(inefficiency/1.3, growth))))
	}
	var worstVariable, worstHard, worstTotal float64
	slowTotals := map[*charge]float64{}
	worstCharge := map[*charge]float64{}
	for _, lag := range laggards {
		if lag.series >= len(s.cares) {
			slowTotals[s.charges[lag.series-len(s.cares)]] = lag.inefficiency
			continue
		}
		c := &s.cares[lag.series]
		worstVariable = max(worstVariable, lag.inefficiency)
		if c.effort == 0 && s.redrawMore(lag) {
			continue
		}
		if c.effort > 0 {
			worstHard = max(worstHard, lag.inefficiency)
			for _, m := range c.charges {
				if m.charge.failures >= 5 {
					worstCharge[m.charge] = max(worstCharge[m.charge], lag.inefficiency)
				}
			}
		}
		c.effort = max(firstEffort, grown(c.effort, lag.inefficiency))
	}
	// Moves of many variables are dear, and only called for by a long memory.
	const longMemory = 3
	if worstHard > longMemory || (worstHard > 0 && s.hardEffort > 0) {
		s.hardEffort = grown(s.hardEffort, worstHard)
	}
	for ch, worst := range slowTotals {
		// A slow total is most often the echo of a slow variable. Failing that,
		// one suspect bears most of it; failing that, everything needs longer.
		const mostNudges = 8
		if worst > 1.5*worstVariable && ch.effort < mostNudges {
			ch.effort = min(grown(ch.effort, worst), mostNudges)
		} else if worst > 1.5*worstVariable {
			worstTotal = max(worstTotal, worst)
		}
	}
	for ch, worst := range worstCharge {
		if worst > longMemory || ch.effort > 0 {
			ch.effort = grown(ch.effort, worst)
		}
	}
	if worstTotal > 0 {
		s.sweeps = grown(s.sweeps, worstTotal)
	}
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
