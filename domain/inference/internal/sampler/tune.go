package sampler

const (
	// A block that takes fewer of its redraws than this is split.
	splitBelow = 0.85
	// A variable that takes fewer than these needs more redraws, or other moves.
	repeatBelow = 0.75
	hardBelow   = 0.4
	firstEffort = 3
	// partners is how many deals of each kind a hard variable has at a time.
	partners = 6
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
		c.trades, c.swaps = c.trades[:0], c.swaps[:0]
		for i := 0; i < partners && len(c.charges) > 0; i++ {
			m := c.charges[s.random.IntN(len(c.charges))]
			weigh(m.charge)
			if d := s.circuit.newDeal(m, s.random); d != nil {
				c.trades = append(c.trades, d)
			}
		}
		for i := 0; i < partners && len(c.postings) > 0; i++ {
			if d := s.circuit.newSwap(c.postings[s.random.IntN(len(c.postings))], s.random); d != nil {
				c.swaps = append(c.swaps, d)
			}
		}
	}
	if len(hard) > 0 {
		s.hard = s.circuit.plan(hard...)
		// In a small group, what holds a variable back may be any of the others.
		if s.joint.plan = s.hard; len(s.cares) <= mostFitted {
			s.joint.plan = s.circuit.everything()
		}
		if s.joint.fit = nil; len(s.joint.plan.variables) <= mostFitted {
			s.joint.fit = s.past.fit(s.joint.plan.variables)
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
