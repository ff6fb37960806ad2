package sampler

import (
	"slices"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

type operation uint8

const (
	opInput operation = iota
	opExp
	opProduct
	opDefective
	opSurfaced
	opLatent
	opSloped
	opPace
	opPacedLatent
	opSum
	opGate
	opGateRate
	opStandby
	opLog
	opLogFailure
	opJudgment
)

// costs are rough nanoseconds for one lane and one input. Work is counted in
// them, and never timed, so that a result does not depend on the machine.
var costs = [...]float64{
	opInput: 4, opExp: 3, opProduct: 0.5, opDefective: 2, opSurfaced: 2, opLatent: 2, opSloped: 3, opPace: 4, opPacedLatent: 10, opSum: 0.4,
	opGate: 20, opGateRate: 20, opStandby: 3, opLog: 3, opLogFailure: 5, opJudgment: 40,
}

// fanIn bounds the inputs of a sum, so that a change to one redoes little.
const fanIn = 8

// cell is one step of the calculation. Its inputs come before it.
type cell struct {
	op      operation
	inputs  []scaled
	readers []int
	// addends repeats the inputs of a sum.
	addends []column.Term
	// weight is the cell's multiplier in the log likelihood.
	weight float64

	expr    *formula.Expr
	measure formula.Measure
	latent  formula.Latent
	term    *formula.Term
}

// scaled is a cell times a number.
type scaled struct {
	cell int
	by   float64
}

// circuit is a log likelihood compiled to cells. The first cells hold the
// logarithms of the variables, and the next ones their values.
type circuit struct {
	cells     []cell
	variables map[*formula.Variable]int
	measures  map[measured]scaled
	sizes     map[*formula.Expr]int
	shared    map[*formula.SharedFactor]int
	// leaves are the keys of sizes, in the order in which they were compiled.
	leaves []*formula.Leaf
	paces  map[*formula.Leaf]int
}

type measured struct {
	expr    *formula.Expr
	measure formula.Measure
}

func compile(variables []*formula.Variable, terms []formula.Term) *circuit {
	c := &circuit{variables: map[*formula.Variable]int{}, measures: map[measured]scaled{}, sizes: map[*formula.Expr]int{}, paces: map[*formula.Leaf]int{}, shared: map[*formula.SharedFactor]int{}}
	for _, variable := range variables {
		c.variables[variable] = c.add(cell{op: opInput})
	}
	for i := range variables {
		c.add(cell{op: opExp, inputs: []scaled{{i, 1}}})
	}
	for i := range terms {
		term := &terms[i]
		var out scaled
		switch term.Kind {
		case formula.Survival:
			out = c.measure(term.Expr, term.Measure)
			out.by = -out.by
		case formula.Failure:
			out = scaled{c.add(cell{op: opLogFailure, inputs: []scaled{c.plain(term.Expr, term.Measure)}}), 1}
		case formula.Count:
			out = c.log(term.Expr, term.Measure)
		case formula.Judgment:
			out = c.judgment(term)
		}
		c.cells[out.cell].weight += out.by * term.Weight
	}
	return c
}

func (c *circuit) add(next cell) int {
	for _, input := range next.inputs {
		c.cells[input.cell].readers = append(c.cells[input.cell].readers, len(c.cells))
		if next.op == opSum {
			next.addends = append(next.addends, column.Term{Cell: input.cell, By: input.by})
		}
	}
	c.cells = append(c.cells, next)
	return len(c.cells) - 1
}

// value is the cell that holds a variable itself.
func (c *circuit) value(variable int) int { return len(c.variables) + variable }

func (c *circuit) log(expr *formula.Expr, m formula.Measure) scaled {
	return scaled{c.add(cell{op: opLog, inputs: []scaled{c.plain(expr, m)}}), 1}
}

func (c *circuit) judgment(term *formula.Term) scaled {
	var inputs []scaled
	for i, voice := range term.AllVoices() {
		input := c.log(voice.Expr, formula.Measure{Age: voice.Age})
		if term.Bias != nil && i < len(term.Voices) {
			input = c.sum([]scaled{input, {c.logSharedFactor(term.Bias), -1}})
		}
		inputs = append(inputs, input)
	}
	return scaled{c.add(cell{op: opJudgment, inputs: inputs, term: term}), 1}
}

// plain is a measure in a cell of its own, with no multiplier.
func (c *circuit) plain(expr *formula.Expr, m formula.Measure) scaled {
	out := c.measure(expr, m)
	if out.by != 1 {
		out = c.sum([]scaled{out})
	}
	return out
}

func (c *circuit) measure(expr *formula.Expr, m formula.Measure) scaled {
	key := measured{expr, m}
	out, known := c.measures[key]
	if !known {
		switch {
		case expr.Leaf != nil:
			out = c.leaf(expr, m)
		case expr.IsSum():
			out = c.sum(c.addends(expr, m, 1, nil))
		default:
			out = c.gate(expr, m)
		}
		c.measures[key] = out
	}
	return out
}

// addends takes a small sum of modes, which is a component, into its parent.
func (c *circuit) addends(expr *formula.Expr, m formula.Measure, by float64, list []scaled) []scaled {
	for _, part := range expr.Parts {
		count := by * float64(part.Count)
		if part.Expr.IsSum() && part.Expr.IsFewModes() {
			list = c.addends(part.Expr, m, count, list)
		} else if addend := c.measure(part.Expr, m); addend.by != 0 {
			list = append(list, scaled{addend.cell, addend.by * count})
		}
	}
	return list
}

func (c *circuit) sum(addends []scaled) scaled {
	for len(addends) > fanIn {
		var partial []scaled
		for chunk := range slices.Chunk(addends, fanIn) {
			partial = append(partial, c.sum(chunk))
		}
		addends = partial
	}
	return scaled{c.add(cell{op: opSum, inputs: addends}), 1}
}

func (c *circuit) leaf(expr *formula.Expr, m formula.Measure) scaled {
	leaf := expr.Leaf
	size, known := c.sizes[expr]
	if !known {
		var factors []scaled
		for _, factor := range c.factors(leaf) {
			factors = append(factors, scaled{factor, 1})
		}
		if size = factors[0].cell; len(factors) > 1 {
			size = c.add(cell{op: opProduct, inputs: factors})
		}
		if leaf.Surfacing > 0 {
			size = c.add(cell{op: opDefective, inputs: []scaled{{size, leaf.Scale}}})
		}
		c.sizes[expr], c.leaves = size, append(c.leaves, leaf)
	}
	switch {
	case leaf.Linear():
		return scaled{size, leaf.Coefficient(m)}
	case leaf.Surfacing > 0 && leaf.Pace != nil:
		return scaled{c.add(cell{op: opPacedLatent, inputs: []scaled{{size, 1}, {c.pace(leaf), 1}}, expr: expr, measure: m}), 1}
	case leaf.Surfacing > 0 && m == formula.Measure{Age: m.Age}:
		return scaled{c.add(cell{op: opSurfaced, inputs: []scaled{{size, leaf.Surfaced(m)}}}), 1}
	case leaf.Surfacing > 0:
		return scaled{c.add(cell{op: opLatent, inputs: []scaled{{size, 1}}, latent: leaf.Latent(m)}), 1}
	}
	slope := c.value(c.variables[leaf.UncertainSlope])
	return scaled{c.add(cell{op: opSloped, inputs: []scaled{{size, 1}, {slope, 1}}, expr: expr, measure: m}), 1}
}

// factors lists the cells whose product is a leaf's size.
func (c *circuit) factors(leaf *formula.Leaf) []int {
	var cells []int
	for _, factor := range leaf.OwnFactors() {
		cells = append(cells, c.value(c.variables[factor]))
	}
	if leaf.Pace != nil && leaf.Surfacing == 0 {
		cells = append(cells, c.pace(leaf))
	}
	if leaf.Shared != nil {
		cells = append(cells, c.sharedFactor(leaf.Shared))
	}
	return cells
}

func (c *circuit) logSharedFactor(factor *formula.SharedFactor) int {
	cell := c.sharedFactor(factor)
	return c.cells[cell].inputs[0].cell
}

// sharedFactor is the cell that holds a shared factor.
func (c *circuit) sharedFactor(factor *formula.SharedFactor) int {
	if _, known := c.shared[factor]; !known {
		var logs []scaled
		for _, power := range factor.Powers {
			logs = append(logs, scaled{c.variables[power.Variable], power.Exponent})
		}
		c.shared[factor] = c.add(cell{op: opExp, inputs: []scaled{c.sum(logs)}})
	}
	return c.shared[factor]
}

func (c *circuit) gate(expr *formula.Expr, m formula.Measure) scaled {
	if m.After > 0 {
		upTo, before := c.plain(expr, formula.Measure{Age: m.Age}), c.plain(expr, formula.Measure{Age: m.After})
		return c.sum([]scaled{upTo, {before.cell, -1}})
	}
	if expr.Lattice != nil {
		return c.standby(expr, m)
	}
	gate := cell{op: opGate, expr: expr}
	for _, part := range expr.Parts {
		gate.inputs = append(gate.inputs, c.plain(part.Expr, formula.Measure{Age: m.Age}))
	}
	if m.Rate {
		gate.op = opGateRate
		for _, part := range expr.Parts {
			gate.inputs = append(gate.inputs, c.plain(part.Expr, m))
		}
	}
	return scaled{c.add(gate), 1}
}
