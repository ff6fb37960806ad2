package sampler

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"credence/domain/inference/internal/formula"
)

// block is variables that are redrawn together.
type block struct {
	plan    *plan
	repeats int
	// bands, for a block of one, takes the place of its local posterior once it is tuned.
	bands *bands
}

// variableMoves is the extra moves of a variable that redraws alone do not mix.
type variableMoves struct {
	// effort is how many of them it gets in a sweep.
	effort int
	isBias bool
	// acceptance is the share of redraws taken when it was last redrawn alone.
	acceptance float64
	alone      fittedPlan
	// family is the size, slope and fixes of its mode; nil if that is all it is.
	family              *fittedPlan
	sums                []sumMembership
	groups              []groupMembership
	stepSets, swapPairs []*modeSet
}

type sumMembership struct {
	sum  *seriesSum
	mode int
}

type fittedPlan struct {
	plan *plan
	fit  *fit
}

// schedule is the moves that make up one sweep. It changes only between
// sweeps, while no batch runs.
type schedule struct {
	circuit *circuit
	random  *rand.Rand
	past    archive

	blocks          []*block
	variables       []variableMoves
	evidence        []blockEvidence
	sums            []*seriesSum
	jumps           []*cutSetJump
	sizeSlopePriors []*sizeSlopePrior
	centredSteps    []*centredStep
	compensator     *compensator
	level           *levelStep
	// slowPlan is all the variables with effort. They step together, and are drawn from one joint fit,
	// jointEffort times in a sweep.
	slowPlan    *plan
	joint       fittedPlan
	jointEffort int
	// sweeps is how many sweeps lie between two draws.
	sweeps int
}

func newSchedule(c *circuit, group *formula.Group, locals []*LocalPosterior) *schedule {
	s := &schedule{
		circuit: c, random: rand.New(rand.NewPCG(group.Digest.Seed(-1))), past: make(archive, len(locals)),
		variables: make([]variableMoves, len(locals)), evidence: c.blockEvidence(group.Terms), sizeSlopePriors: c.sizeSlopePriors(), sweeps: 1,
	}
	if group.Thorough {
		s.sweeps = 3 // The first try fell short by less than half, so this leaves a margin.
	}
	for variable := range s.variables {
		s.variables[variable] = variableMoves{acceptance: 1, alone: fittedPlan{plan: c.plan(variable)}}
	}
	for _, f := range s.evidence {
		s.sums = append(s.sums, c.seriesSums(f)...)
	}
	for _, sum := range s.sums {
		for i, mode := range sum.modes {
			s.variables[mode.variable].sums = append(s.variables[mode.variable].sums, sumMembership{sum, i})
		}
	}
	for _, members := range c.redundantGroups(s.evidence) {
		for i, member := range members {
			s.variables[member.variable].groups = append(s.variables[member.variable].groups, groupMembership{members, i})
		}
	}
	s.findFamilies()
	s.scheduleBiases(locals)
	s.formBlocks(locals)
	return s
}

// findFamilies gathers the variables that belong to each mode alone, over all its states. A variable
// that modes share is in no family, so no variable is in two.
func (s *schedule) findFamilies() {
	families := make([][]*formula.Variable, len(s.variables))
	for _, leaf := range s.circuit.leaves {
		family := &families[s.circuit.variables[leaf.Size]]
		for _, variable := range leaf.OwnVariables() {
			if !slices.Contains(*family, variable) {
				*family = append(*family, variable)
			}
		}
	}
	for _, variables := range families {
		if len(variables) < 2 {
			continue
		}
		// The order of the tests must not decide the order within a fit: size, fixes, slope.
		slices.SortStableFunc(variables[1:], func(a, b *formula.Variable) int { return cmp.Compare(a.Key, b.Key) })
		for chunk := range slices.Chunk(variables, mostFitted) {
			members := make([]int, len(chunk))
			for i, variable := range chunk {
				members[i] = s.circuit.variables[variable]
			}
			family := &fittedPlan{plan: s.circuit.plan(members...)}
			for _, member := range members {
				s.variables[member].family = family
			}
		}
	}
}

// formBlocks starts with one block for the variables under the same evidence,
// the widest first, since those are the ones that tuning will split off.
func (s *schedule) formBlocks(locals []*LocalPosterior) {
	classes := map[formula.Digest]int{}
	var members [][]int
	// A term that one mode has to itself, but for its biases, does not set it apart from its neighbours.
	readers := make([]int, len(s.circuit.cells))
	for _, moves := range s.variables {
		for i := 0; !moves.isBias && i < len(moves.alone.plan.outputs); i++ {
			readers[moves.alone.plan.outputs[i].Cell]++
		}
	}
	for variable := range s.variables {
		var content formula.Content
		for _, output := range s.variables[variable].alone.plan.outputs {
			if readers[output.Cell] != 1 {
				content = content.Number(float64(output.Cell))
			}
		}
		if s.variables[variable].isBias {
			content = content[:0].Text("bias")
		}
		key := content.Sum()
		if _, known := classes[key]; !known {
			classes[key], members = len(members), append(members, nil)
		}
		members[classes[key]] = append(members[classes[key]], variable)
	}
	width := make([]float64, len(locals))
	for variable, local := range locals {
		width[variable] = math.Exp(local.table.Quantile(0.95)) - math.Exp(local.table.Quantile(0.2))
		if sums := s.variables[variable].sums; len(sums) > 0 {
			width[variable] *= sums[0].sum.modes[sums[0].mode].coefficient
		}
	}
	for _, class := range members {
		slices.SortStableFunc(class, func(a, b int) int { return cmp.Compare(width[b], width[a]) })
		s.blocks = append(s.blocks, s.newBlock(class))
	}
}

func (s *schedule) newBlock(variables []int) *block {
	if len(variables) == 1 {
		return &block{plan: s.variables[variables[0]].alone.plan, repeats: 1}
	}
	return &block{plan: s.circuit.plan(variables...), repeats: 1}
}

// sweep moves every variable of a batch at least once.
func (s *schedule) sweep(cb *chainBatch) {
	if tallies := len(s.blocks) + len(s.centredSteps) + 2; len(cb.accepted) != tallies {
		cb.accepted = make([]tally, tallies)
	}
	for i, b := range s.blocks {
		for range b.repeats {
			if b.bands != nil {
				cb.accepted[i].add(cb.redrawBanded(b.plan, b.bands))
			} else {
				cb.accepted[i].add(cb.redraw(b.plan))
			}
		}
	}
	s.sweepBiases(cb, cb.accepted[len(s.blocks):])
	for _, prior := range s.sizeSlopePriors {
		cb.redrawSizeAndSlope(prior)
	}
	if s.slowPlan != nil {
		for _, variable := range s.slowPlan.variables {
			for range s.variables[variable].effort {
				s.extraMove(cb, &s.variables[variable])
			}
		}
		for range s.jointEffort {
			if cb.sparseDifferenceStep(s.slowPlan, s.past); s.joint.fit != nil {
				cb.fitted(s.joint.plan, s.joint.fit)
			}
		}
	}
	for _, sum := range s.sums {
		for range sum.effort {
			cb.transferHazard(sum)
			cb.scaleSum(sum)
		}
	}
	for _, p := range s.jumps {
		for range p.effort {
			cb.jumpBetweenCutSets(p)
		}
	}
}

// extraMove makes one of a variable's extra moves. The choice does not depend on the state, so the mixture
// is as valid as each move. Fits are favoured, since an accepted one forgets the past.
func (s *schedule) extraMove(cb *chainBatch, c *variableMoves) {
	if len(c.swapPairs) > 0 && cb.random.IntN(3) == 0 {
		cb.swap(c.swapPairs[cb.random.IntN(len(c.swapPairs))])
		return
	}
	moved := &c.alone
	switch choice := cb.random.IntN(6); {
	case choice < 2 && len(c.stepSets) > 0:
		cb.constrainedStep(c.stepSets[cb.random.IntN(len(c.stepSets))], s.past)
		return
	case choice < 5 && c.family != nil:
		moved = c.family
	}
	if moved.fit != nil && (cb.random.IntN(4) > 0 || c.isBias && c.effort == 1) {
		cb.fitted(moved.plan, moved.fit)
	} else {
		cb.differenceStep(moved.plan, s.past)
	}
}
