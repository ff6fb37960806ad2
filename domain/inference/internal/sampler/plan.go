package sampler

import (
	"slices"

	"credence/domain/inference/internal/column"
)

// plan is what must be worked out again when some variables change.
type plan struct {
	variables []int
	// cells are in order, and outputs are those of them in the log likelihood, with their weights.
	cells   []int
	outputs []column.Term
	// steps are the cells that are not variables.
	steps []step
	cost  float64
}

// step repeats what most cells need to be worked out, so that running a plan reads memory in order.
type step struct {
	op          operation
	cell, input int32
	by          float64
	addends     []column.Term
}

func (c *circuit) plan(variables ...int) *plan {
	return c.planShortOf(variables, func(*cell) bool { return false })
}

// planShortOf leaves out the cells that a move is known not to change, and whatever only they feed.
func (c *circuit) planShortOf(variables []int, unchanged func(*cell) bool) *plan {
	p := &plan{variables: variables, cells: append(make([]int, 0, 6*len(variables)+24), variables...), cost: 10}
	seen := make([]bool, len(c.cells))
	for i := 0; i < len(p.cells); i++ {
		for _, reader := range c.cells[p.cells[i]].readers {
			if !seen[reader] && !unchanged(&c.cells[reader]) {
				seen[reader] = true
				p.cells = append(p.cells, reader)
			}
		}
	}
	slices.Sort(p.cells)
	p.steps = make([]step, 0, len(p.cells)-len(variables))
	for _, i := range p.cells[len(variables):] {
		next := step{op: c.cells[i].op, cell: int32(i), addends: c.cells[i].addends}
		if inputs := c.cells[i].inputs; len(inputs) > 0 {
			next.input, next.by = int32(inputs[0].cell), inputs[0].by
		}
		p.steps = append(p.steps, next)
	}
	for _, i := range p.cells {
		if c.cells[i].weight != 0 {
			p.outputs = append(p.outputs, column.Term{Cell: i, By: c.cells[i].weight})
		}
		p.cost += c.cells[i].cost()
	}
	return p
}

func (c *cell) cost() float64 {
	cost := 0.5 + costs[c.op]*float64(max(len(c.inputs), 1))
	switch {
	case c.op == opStandby:
		cost += standbyCost(c.expr)
	case c.op != opGate && c.op != opGateRate:
	case c.expr.Gate.Diagram != nil:
		// Its inputs go through vector kernels, unlike those of a vote.
		cost = cost/4 + float64(len(c.expr.Gate.Diagram.Decisions)*len(c.inputs)/len(c.expr.Parts))
	default:
		for _, part := range c.expr.Parts {
			cost += 3 * float64(part.Count+c.expr.Gate.FailsAt)
		}
	}
	return cost
}

// everything is the plan for a change to all variables.
func (c *circuit) everything() *plan { return c.plan(sequence(len(c.variables))...) }

func sequence(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
