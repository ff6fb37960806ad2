package sampler

import (
	"math"
	"math/rand/v2"

	"credence/domain/inference/internal/column"
)

// lanes is how many chains a batch has.
const lanes = column.Lanes

// chainBatch is some chains, with all the scratch space to move them. Batches have their own random
// numbers, so the result does not depend on the number of cores.
type chainBatch struct {
	*machine
	locals []*LocalPosterior
	// source lies within the batch: two small ones side by side would share a
	// cache line, and the cores would fight over it at every draw.
	source rand.PCG
	random *rand.Rand
	// laneRandom serves the moves that draw for all lanes alike.
	laneRandom column.Random
	// inverseTemperature is the power on the linking likelihood.
	inverseTemperature float64
	work               float64

	*verdict
	// wide and narrow evaluate each local posterior, for all lanes and for one.
	wide, narrow []*machine
	// accepted counts the proposals taken since the last tuning: of each block, then of the moves of biases.
	accepted            []tally
	shares              []float64
	gaps                []gap
	biasLanes, whitened [][lanes]float64
}

// verdict is the working of a move's acceptance. Allocated by itself, it is aligned for vector loops.
type verdict struct {
	// correction is the log of the part of the ratio that is not the linking likelihood.
	correction    [lanes]float64
	before, after [lanes]float64
	refused       column.Choice
}

type tally struct{ taken, tried int }

func (t *tally) add(taken int) { t.taken, t.tried = t.taken+taken, t.tried+lanes }

func newChainBatch(c *circuit, locals []*LocalPosterior, source *rand.PCG) *chainBatch {
	cb := &chainBatch{
		machine: newMachine(c, lanes), locals: locals, source: *source, verdict: new(verdict),
		wide: make([]*machine, len(locals)), narrow: make([]*machine, len(locals)),
	}
	cb.random, cb.laneRandom = rand.New(&cb.source), column.NewRandom(&cb.source)
	return cb
}

// begin starts a move. The cells keep their values until decide runs the plan.
func (cb *chainBatch) begin(p *plan) {
	cb.memory.Reserve(len(p.cells))
	cb.memory.Keep(p.cells[:len(p.variables)])
	cb.logLikelihood(cb.before[:], p)
	clear(cb.correction[:])
}

func (cb *chainBatch) at(cell int) *[lanes]float64 { return (*[lanes]float64)(cb.lanes(cell)) }

// decide is the Metropolis–Hastings step. It returns how many lanes moved.
func (cb *chainBatch) decide(p *plan) int {
	cb.rerun(p)
	return cb.settle(p)
}

// rerun works the plan out for the proposal, and keeps the old lanes aside.
func (cb *chainBatch) rerun(p *plan) {
	cb.memory.SetAside(p.cells, len(p.variables))
	cb.run(p)
}

// settle takes or refuses the proposal in each lane.
func (cb *chainBatch) settle(p *plan) int {
	cb.logLikelihood(cb.after[:], p)
	chances := &cb.after
	column.Sum(chances[:], []column.Scaled{{Values: cb.after[:], By: 1}, {Values: cb.before[:], By: -1}})
	column.Sum(chances[:], []column.Scaled{{Values: chances[:], By: cb.inverseTemperature}, {Values: cb.correction[:], By: 1}})
	column.Exp(chances[:], chances[:], 1)
	count := cb.laneRandom.Refuse(&cb.refused, chances)
	if count > 0 {
		cb.memory.Restore(p.cells, &cb.refused)
	}
	cb.work += p.cost * lanes
	return lanes - count
}

// The rough times, in the units of costs, to evaluate a prior and to look a density up.
const densityCost, gridCost = 30, 10

// addDensity adds sign times a variable's log local density to the correction.
func (cb *chainBatch) addDensity(variable int, sign float64) {
	grid, x := cb.locals[variable].grid(), cb.at(variable)
	var missed [lanes]uint8
	var points, exact [lanes]float64
	misses := 0
	for lane := range x {
		if value := grid.at(x[lane]); math.IsNaN(value) {
			missed[misses], points[misses] = uint8(lane), x[lane]
			misses++
		} else {
			cb.correction[lane] += sign * value
		}
	}
	if misses > 0 {
		cb.exactDensities(cb.wide, lanes, variable, exact[:misses], points[:misses])
	}
	for i, lane := range missed[:misses] {
		cb.correction[lane] += sign * exact[i]
	}
	cb.work += gridCost * lanes
}

// density is a variable's log local density at one point, normalised.
func (cb *chainBatch) density(variable int, x float64) float64 {
	local := cb.locals[variable]
	value := [1]float64{local.grid().at(x)}
	if math.IsNaN(value[0]) {
		cb.exactDensities(cb.narrow, 1, variable, value[:], []float64{x})
	}
	cb.work += 2 * gridCost
	return value[0] - local.table.LogMass()
}

// exactDensities works out what a grid lacks, on a machine that it makes when first needed.
func (cb *chainBatch) exactDensities(machines []*machine, width, variable int, dst, x []float64) {
	local := cb.locals[variable]
	if local.evidence != nil {
		if machines[variable] == nil {
			machines[variable] = newMachine(local.evidence, width)
		}
		cb.work += local.whole.cost * float64(max(width, 4))
	}
	local.unnormalised(machines[variable], dst, x)
	cb.work += densityCost * float64(len(x))
}

func (cb *chainBatch) drawOne(variable int) float64 {
	return cb.locals[variable].quantiles.At(uint32(cb.source.Uint64()))
}

// drawAll sets every lane of a variable to a draw from its local posterior.
func (cb *chainBatch) drawAll(variable int) {
	var u [lanes]uint32
	cb.laneRandom.Uniform(&u)
	cb.locals[variable].quantiles.AtEach(cb.at(variable), &u)
}

// redraw proposes independent draws from the local posteriors, which then cancel: the ratio is Λ. Where
// the linking evidence is mild it is nearly always taken, and the chains forget their past at once.
func (cb *chainBatch) redraw(p *plan) int {
	cb.locals[p.variables[0]].quantiles.Prefetch()
	cb.begin(p)
	for i, variable := range p.variables {
		if i+1 < len(p.variables) {
			cb.locals[p.variables[i+1]].quantiles.Prefetch()
		}
		cb.drawAll(variable)
	}
	return cb.decide(p)
}

// move wraps a proposal that sets any lanes of the plan's variables. The ratio is Λ·Π q(x′)/q(x), times
// whatever the proposal adds to the correction.
func (cb *chainBatch) move(p *plan, propose func()) {
	cb.begin(p)
	for _, variable := range p.variables {
		cb.addDensity(variable, -1)
	}
	propose()
	for _, variable := range p.variables {
		cb.addDensity(variable, 1)
	}
	cb.decide(p)
}
