package sampler

import (
	"math"
	"math/rand/v2"
)

// lanes is how many chains a team moves in step.
const lanes = 64

// team is some chains, with all the scratch space to move them. Teams have
// their own random numbers, so the result does not depend on the number of cores.
type team struct {
	*machine
	bases []*Base
	// source lies within the team: two small ones side by side would share a
	// cache line, and the cores would fight over it at every draw.
	source rand.PCG
	random *rand.Rand
	// heat is the power on the likelihood.
	heat float64
	work float64

	// correction is the log of the part of a move's acceptance ratio that is
	// not the linking likelihood.
	correction    [lanes]float64
	before, after [lanes]float64
	// spare holds places in memory that no cell has. During a move they hold
	// the old lanes of the plan's cells.
	spare []int
	// wide and narrow evaluate each base, for all lanes and for one.
	wide, narrow []*machine
	// accepted counts the redraws taken in each block since the last tuning.
	accepted []tally
	shares   []float64
	gaps     []gap
}

type tally struct{ taken, tried int }

func newTeam(c *circuit, bases []*Base, source *rand.PCG) *team {
	t := &team{
		machine: newMachine(c, lanes), bases: bases, source: *source,
		wide: make([]*machine, len(bases)), narrow: make([]*machine, len(bases)),
	}
	t.random = rand.New(&t.source)
	return t
}

// begin starts a move. The cells keep their values until decide runs the plan.
func (t *team) begin(p *plan) {
	for len(t.spare) < len(p.cells) {
		t.spare, t.memory = append(t.spare, len(t.memory)), append(t.memory, make([]float64, lanes)...)
	}
	for i, variable := range p.cells[:len(p.variables)] {
		*t.at(t.spare[i]) = *t.at(t.starts[variable])
	}
	t.logLikelihood(t.before[:], p)
	clear(t.correction[:])
}

func (t *team) at(start int) *[lanes]float64 { return (*[lanes]float64)(t.memory[start : start+lanes]) }

// decide is the Metropolis–Hastings step. It returns how many lanes moved.
func (t *team) decide(p *plan) int {
	t.rerun(p)
	return t.settle(p)
}

// rerun works the plan out for the proposal, and keeps the old lanes aside.
func (t *team) rerun(p *plan) {
	for i := len(p.variables); i < len(p.cells); i++ {
		t.starts[p.cells[i]], t.spare[i] = t.spare[i], t.starts[p.cells[i]]
	}
	t.run(p)
}

// settle takes or refuses the proposal in each lane.
func (t *team) settle(p *plan) int {
	t.logLikelihood(t.after[:], p)
	var refused [lanes]uint8
	count := 0
	for lane := range lanes {
		logRatio := t.heat*(t.after[lane]-t.before[lane]) + t.correction[lane]
		// 1 + x ≤ eˣ ≤ 1/(1 − x) settles most lanes without an exponential.
		u := float64(t.source.Uint64()>>11) / (1 << 53)
		if !(u < 1+logRatio || (u*(1-logRatio) < 1 && u < math.Exp(logRatio))) {
			refused[count%lanes] = uint8(lane)
			count++
		}
	}
	for i, cell := range p.cells {
		now, then := t.at(t.starts[cell]), t.at(t.spare[i])
		for _, lane := range refused[:count] {
			now[lane%lanes] = then[lane%lanes]
		}
	}
	t.work += p.cost * lanes
	return lanes - count
}

// densityCost is the rough time, in the units of costs, to evaluate a prior.
const densityCost = 30

// addDensity adds sign times a variable's log base density to the correction.
func (t *team) addDensity(variable int, sign float64) {
	base := t.bases[variable]
	if base.evidence != nil {
		if t.wide[variable] == nil {
			t.wide[variable] = newMachine(base.evidence, lanes)
		}
		t.work += base.whole.cost * lanes
	}
	var logDensity [lanes]float64
	base.unnormalised(t.wide[variable], logDensity[:], t.lanes(variable))
	for lane, value := range logDensity {
		t.correction[lane] += sign * value
	}
	t.work += densityCost * lanes
}

// density is a variable's log base density at one point, normalised.
func (t *team) density(variable int, x float64) float64 {
	base := t.bases[variable]
	if base.evidence != nil {
		if t.narrow[variable] == nil {
			t.narrow[variable] = newMachine(base.evidence, 1)
		}
		t.work += 4 * base.whole.cost
	}
	var logDensity [1]float64
	base.unnormalised(t.narrow[variable], logDensity[:], []float64{x})
	t.work += 2 * densityCost
	return logDensity[0] - base.table.LogMass()
}

func (t *team) drawOne(variable int) float64 {
	return t.bases[variable].quantile(uint32(t.source.Uint64()))
}

// redraw proposes fresh draws from the bases. Where the linking evidence is
// mild it is nearly always taken, and the chains forget their past at once.
func (t *team) redraw(p *plan) int {
	t.begin(p)
	for _, variable := range p.variables {
		t.bases[variable].draw(t.lanes(variable), &t.source)
	}
	return t.decide(p)
}

// move wraps a proposal that sets any lanes of the plan's variables.
func (t *team) move(p *plan, propose func()) {
	t.begin(p)
	for _, variable := range p.variables {
		t.addDensity(variable, -1)
	}
	propose()
	for _, variable := range p.variables {
		t.addDensity(variable, 1)
	}
	t.decide(p)
}
