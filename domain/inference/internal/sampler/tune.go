package sampler

// An independent proposal taken at a rate a has an autocorrelation time of about (2 − a)/a, and that
// must stay below usualInefficiency, with room for the tails, which are slower than the bulk.
const (
	// A block that takes fewer of its redraws than this (a time of 1.35) is split.
	splitBelow = 0.85
	// A variable that takes fewer than this (1.7) is redrawn twice.
	repeatBelow = 0.75
	// Below this (4) even repeats would not do, and it gets extra moves.
	extraMovesBelow = 0.4
	// firstEffort lets each kind of extra move come up about once in a sweep.
	firstEffort = 3
	// partners is how many sets of each kind a slow variable has at a time. Each costs a plan.
	partners = 6
)

// tune adapts the sweep to how the last ones went, and to the archive.
func (s *schedule) tune(batches []*chainBatch) {
	s.rearrange(batches)
	s.refit(batches[0])
}

// rearrange acts on the share of proposals taken. No sweep may run until refit has.
func (s *schedule) rearrange(batches []*chainBatch) {
	acceptance := func(move int) (rate float64, known bool) {
		var total tally
		for _, cb := range batches {
			if move < len(cb.accepted) {
				total.taken, total.tried = total.taken+cb.accepted[move].taken, total.tried+cb.accepted[move].tried
			}
		}
		return float64(total.taken) / float64(total.tried), total.tried > 0
	}
	var blocks []*block
	for i, b := range s.blocks {
		if rate, known := acceptance(i); known {
			blocks = append(blocks, s.retune(b, rate)...)
		} else {
			blocks = append(blocks, b)
		}
	}
	s.retuneBiases(func(tally int) (float64, bool) { return acceptance(len(s.blocks) + tally) })
	rate, known := acceptance(len(s.blocks) + len(s.centredSteps) + 1)
	s.retuneLevel(batches, rate, known)
	s.blocks = blocks
	for _, cb := range batches {
		cb.accepted = nil
	}
}

func (s *schedule) retune(b *block, acceptance float64) []*block {
	variables := b.plan.variables
	if len(variables) == 1 {
		c := &s.variables[variables[0]]
		if c.acceptance = acceptance; c.isBias {
			if acceptance < extraMovesBelow {
				s.hurryBias(variables[0])
				b.repeats = 0
			}
		} else if acceptance < extraMovesBelow {
			c.effort, b.repeats = max(c.effort, firstEffort), 1
		} else if c.effort == 0 && acceptance < repeatBelow {
			b.repeats = max(b.repeats, 2)
		}
		return []*block{b}
	}
	if acceptance >= splitBelow {
		return []*block{b}
	}
	// The widest variables come first and cause most refusals, so the head is cut off, again and again
	// where refusals are many.
	var pieces []*block
	for cuts := 1 + int(2.5*(1-acceptance)); cuts > 0 && len(variables) > 1; cuts-- {
		head := max(1, len(variables)*3/10)
		pieces, variables = append(pieces, s.newBlock(variables[head:])), variables[:head]
	}
	return append(pieces, s.newBlock(variables))
}

// refit rebuilds the proposals that depend on where the chains have been.
func (s *schedule) refit(cb *chainBatch) {
	for _, b := range s.blocks {
		if variable := b.plan.variables[0]; len(b.plan.variables) == 1 {
			if b.bands == nil {
				b.bands = newBands(cb.locals[variable])
			}
			b.bands.match(s.past[variable])
		}
	}
	var slow []int
	selectionSet, fitted := map[*seriesSum]bool{}, map[*fittedPlan]bool{}
	setSelection := func(sum *seriesSum) {
		if !selectionSet[sum] {
			selectionSet[sum] = true
			sum.setSelection(cb)
		}
	}
	for variable := range s.variables {
		c := &s.variables[variable]
		if c.effort == 0 {
			continue
		}
		slow = append(slow, variable)
		for _, f := range []*fittedPlan{&c.alone, c.family} {
			if f != nil && !fitted[f] {
				fitted[f], f.fit = true, s.past.fit(f.plan.variables)
			}
		}
		c.stepSets, c.swapPairs = c.stepSets[:0], c.swapPairs[:0]
		for i := 0; i < partners && len(c.sums) > 0; i++ {
			m := c.sums[s.random.IntN(len(c.sums))]
			setSelection(m.sum)
			if d := s.circuit.newStepSet(m, s.random); d != nil {
				c.stepSets = append(c.stepSets, d)
			}
		}
		for i := 0; i < partners && len(c.groups) > 0; i++ {
			if d := s.circuit.newSwapPair(c.groups[s.random.IntN(len(c.groups))], s.random); d != nil {
				c.swapPairs = append(c.swapPairs, d)
			}
		}
	}
	if s.compensator != nil && s.compensator.effort > 0 {
		setSelection(s.compensator.sum)
	}
	if len(slow) > 0 {
		s.slowPlan = s.circuit.plan(slow...)
		// In a small group, what holds a variable back may be any of the others.
		if s.joint.plan = s.slowPlan; len(s.variables) <= mostFitted {
			s.joint.plan = s.circuit.everything()
		}
		if s.joint.fit = nil; len(s.joint.plan.variables) <= mostFitted {
			s.joint.fit = s.past.fit(s.joint.plan.variables)
		}
	}
	for _, sum := range s.sums {
		if sum.effort == 0 {
			continue
		}
		if setSelection(sum); sum.plan == nil {
			variables := make([]int, len(sum.modes))
			for i, mode := range sum.modes {
				variables[i] = mode.variable
			}
			sum.plan = s.circuit.plan(variables...)
		}
	}
}
