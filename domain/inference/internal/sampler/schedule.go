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
	// bands, for a block of one, takes the place of its base once it is tuned.
	bands *bands
}

// care is the extra moves of a variable that redraws alone do not mix.
type care struct {
	// effort is how many of them it gets in a sweep.
	effort int
	// acceptance is the share of redraws taken when it was last redrawn alone.
	acceptance float64
	alone      fittedPlan
	// family is the size, slope and fixes of its mode; nil if that is all it is.
	family        *fittedPlan
	charges       []membership
	postings      []posting
	trades, swaps []*deal
}

type membership struct {
	charge  *charge
	suspect int
}

type fittedPlan struct {
	plan *plan
	fit  *fit
}

// schedule is the moves that make up one sweep. It changes only between
// sweeps, while no team runs.
type schedule struct {
	circuit *circuit
	random  *rand.Rand
	past    archive

	blocks   []*block
	cares    []care
	findings []finding
	charges  []*charge
	puzzles  []*puzzle
	ties     []*tie
	// hard is all the variables with effort. They hop together, and are drawn
	// from one joint fit, hardEffort times in a sweep.
	hard       *plan
	joint      fittedPlan
	hardEffort int
	// sweeps is how many sweeps lie between two draws.
	sweeps int
}

func newSchedule(c *circuit, group *formula.Group, bases []*Base) *schedule {
	s := &schedule{
		circuit: c, random: rand.New(rand.NewPCG(group.Digest.Seed(-1))), past: make(archive, len(bases)),
		cares: make([]care, len(bases)), findings: c.findings(group.Terms), ties: c.ties(), sweeps: 1,
	}
	if group.Thorough {
		s.sweeps = 3
	}
	for variable := range s.cares {
		s.cares[variable] = care{acceptance: 1, alone: fittedPlan{plan: c.plan(variable)}}
	}
	for _, f := range s.findings {
		s.charges = append(s.charges, c.accuse(f)...)
	}
	for _, ch := range s.charges {
		for i, suspect := range ch.suspects {
			s.cares[suspect.variable].charges = append(s.cares[suspect.variable].charges, membership{ch, i})
		}
	}
	for _, members := range c.crews(s.findings) {
		for i, member := range members {
			s.cares[member.variable].postings = append(s.cares[member.variable].postings, posting{members, i})
		}
	}
	s.findFamilies()
	s.formBlocks(bases)
	return s
}

func (s *schedule) findFamilies() {
	// The latest state of a mode has the variables of all its earlier ones.
	longest := map[*formula.Variable][]*formula.Variable{}
	for expr := range s.circuit.sizes {
		if variables := expr.Leaf.Variables(); len(variables) > max(1, len(longest[variables[0]])) ||
			(len(variables) > 1 && len(variables) == len(longest[variables[0]]) && expr.Leaf.UncertainSlope != nil) {
			longest[variables[0]] = variables
		}
	}
	for _, variables := range longest {
		for chunk := range slices.Chunk(variables, mostFitted) {
			members := make([]int, len(chunk))
			for i, variable := range chunk {
				members[i] = s.circuit.variables[variable]
			}
			family := &fittedPlan{plan: s.circuit.plan(members...)}
			for _, member := range members {
				s.cares[member].family = family
			}
		}
	}
}

// formBlocks starts with one block for the variables under the same evidence,
// the widest first, since those are the ones that tuning will split off.
func (s *schedule) formBlocks(bases []*Base) {
	classes := map[formula.Digest]int{}
	var members [][]int
	for variable := range s.cares {
		var content formula.Content
		for _, output := range s.cares[variable].alone.plan.outputs {
			content = content.Number(float64(output))
		}
		key := content.Sum()
		if _, known := classes[key]; !known {
			classes[key], members = len(members), append(members, nil)
		}
		members[classes[key]] = append(members[classes[key]], variable)
	}
	width := make([]float64, len(bases))
	for variable, base := range bases {
		width[variable] = math.Exp(base.table.Quantile(0.95)) - math.Exp(base.table.Quantile(0.2))
		if charges := s.cares[variable].charges; len(charges) > 0 {
			width[variable] *= charges[0].charge.suspects[charges[0].suspect].coefficient
		}
	}
	for _, class := range members {
		slices.SortStableFunc(class, func(a, b int) int { return cmp.Compare(width[b], width[a]) })
		s.blocks = append(s.blocks, s.newBlock(class))
	}
}

func (s *schedule) newBlock(variables []int) *block {
	if len(variables) == 1 {
		return &block{plan: s.cares[variables[0]].alone.plan, repeats: 1}
	}
	return &block{plan: s.circuit.plan(variables...), repeats: 1}
}

// sweep moves every variable of a team at least once.
func (s *schedule) sweep(t *team) {
	if len(t.accepted) != len(s.blocks) {
		t.accepted = make([]tally, len(s.blocks))
	}
	for i, b := range s.blocks {
		for range b.repeats {
			if b.bands != nil {
				t.accepted[i].taken += t.redrawBanded(b.plan, b.bands)
			} else {
				t.accepted[i].taken += t.redraw(b.plan)
			}
			t.accepted[i].tried += lanes
		}
	}
	for _, tied := range s.ties {
		t.redrawTied(tied)
	}
	if s.hard != nil {
		for _, variable := range s.hard.variables {
			for range s.cares[variable].effort {
				s.tend(t, &s.cares[variable])
			}
		}
		for range s.hardEffort {
			if t.hop(s.hard, s.past); s.joint.fit != nil {
				t.fitted(s.joint.plan, s.joint.fit)
			}
		}
	}
	for _, ch := range s.charges {
		for range ch.effort {
			t.blame(ch)
			t.nudge(ch)
		}
	}
	for _, p := range s.puzzles {
		for range p.effort {
			t.switchExplanation(p)
		}
	}
}

// tend makes one of a variable's extra moves, chosen at random.
func (s *schedule) tend(t *team, c *care) {
	if len(c.swaps) > 0 && t.random.IntN(3) == 0 {
		t.swap(c.swaps[t.random.IntN(len(c.swaps))])
		return
	}
	moved := &c.alone
	switch choice := t.random.IntN(6); {
	case choice < 2 && len(c.trades) > 0:
		t.trade(c.trades[t.random.IntN(len(c.trades))], s.past)
		return
	case choice < 5 && c.family != nil:
		moved = c.family
	}
	if moved.fit != nil && t.random.IntN(4) > 0 {
		t.fitted(moved.plan, moved.fit)
	} else {
		t.walk(moved.plan, s.past)
	}
}
