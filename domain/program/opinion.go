package program

import (
	"math"
	"strings"

	"credence/domain/estimate"
)

// Opinion is an estimate, read as a distribution of ln H at Age.
type Opinion struct {
	Event        *Event
	Weight, Age  float64
	Distribution estimate.Distribution
	// Mode or else Block is the item as it stood on the estimate's date.
	Mode  *ModeState
	Block *Node

	// The opinion counts from one moment of the log until another.
	from, until int
	// within lists the blocks that held the item on the estimate's date. As a pointer it leaves Opinion comparable.
	within *[]BlockID
}

// pool is every opinion that one item has had, replaced ones included.
type pool struct {
	opinions []*Opinion
}

func (p *pool) at(moment int) []*Opinion {
	var current []*Opinion
	for _, opinion := range p.opinions {
		if opinion.from <= moment && moment < opinion.until {
			current = append(current, opinion)
		}
	}
	return current
}

func (p *pool) add(opinion *Opinion) error {
	others := 0
	for _, earlier := range p.at(opinion.from) {
		if opinion.Event.Placeholder && !earlier.Event.Placeholder {
			return nil // it stands in only where nobody has spoken
		}
		if opinion.Event.Reconciled || earlier.Event.Placeholder || strings.EqualFold(strings.TrimSpace(earlier.Event.Expert), strings.TrimSpace(opinion.Event.Expert)) {
			earlier.until = opinion.from
		} else {
			others++
		}
	}
	if others >= maxPool {
		return faultf("expert", "an item takes estimates from at most %d experts: record a reconciled one", maxPool)
	}
	p.opinions = append(p.opinions, opinion)
	return nil
}

// Scale reads numbers in a unit at an age, which is in time units.
func (p *Program) Scale(unit estimate.Unit, age float64) estimate.Scale {
	return estimate.Scale{Unit: unit, Age: age, Hours: p.hours(age)}
}

// Opinion reads an estimate event, without placing it in the diagram.
func (p *Program) Opinion(event *Event) (*Opinion, error) {
	opinion := &Opinion{Event: event, Weight: valueOr(event.Weight, 1), until: math.MaxInt}
	var err error
	opinion.Age, err = p.positiveAge("age", event.Age)
	if err = firstFault(err, between("weight", opinion.Weight, 1e-9, 1e9)); err != nil {
		return nil, err
	}
	switch {
	case event.Range != nil && event.Beta == nil && event.Gamma == nil:
		// Looking for hours among the units would be a quarter of a replay, and only FIT needs them.
		scale := estimate.Scale{Unit: event.Range.Unit, Age: opinion.Age}
		if scale.Unit == estimate.FIT {
			scale.Hours = p.hours(opinion.Age)
		}
		opinion.Distribution, err = event.Range.Spread(scale)
		err = within("range", err)
	case event.Range == nil && event.Beta != nil && event.Gamma == nil:
		opinion.Distribution = estimate.Beta{Successes: event.Beta[0], Failures: event.Beta[1]}
		err = firstFault(between("beta[0]", event.Beta[0], minPseudo, maxPseudo), between("beta[1]", event.Beta[1], minPseudo, maxPseudoFailures))
	case event.Range == nil && event.Beta == nil && event.Gamma != nil:
		opinion.Distribution = estimate.Gamma{Shape: event.Gamma[0], Rate: event.Gamma[1]}
		err = firstFault(between("gamma[0]", event.Gamma[0], minPseudo, maxPseudoFailures), between("gamma[1]", event.Gamma[1], 1/maxHazard, 1/minHazard))
	default:
		err = faultf("range", "give exactly one of range, beta and gamma")
	}
	return opinion, err
}

func (r *replay) applyEstimate() error {
	opinion, err := r.program.Opinion(r.event)
	if err = firstFault(err, r.event.checkPlaceholder()); err != nil {
		return err
	}
	opinion.from = r.moment
	if !r.event.On.IsMode() {
		return r.estimateBlock(opinion)
	}
	owner, index, err := r.mode()
	if err != nil {
		return err
	}
	mode := owner.modes[index]
	if len(mode.Fixes) > 0 && len(mode.Parameter.prior.opinions) == 0 {
		// Nobody estimated the mode before its fix, so the record starts here.
		unestimated := mode.Parameter
		mode = r.freshMode(mode.Path, mode.Mode)
		unestimated.restart, mode.Parameter.restarted = r.event, unestimated
		owner.modes[index] = mode
		owner.changed()
	}
	opinion.Mode, opinion.within = mode, new(owner.holders())
	if len(mode.Fixes) == 0 {
		return mode.Parameter.prior.add(opinion)
	}
	if r.event.Placeholder {
		return nil // after a fix it would count as evidence, which it is not
	}
	if r.fixedPools[mode.Parameter] == nil {
		r.fixedPools[mode.Parameter] = r.newPool()
	}
	return r.fixedPools[mode.Parameter].add(opinion)
}

func (r *replay) estimateBlock(opinion *Opinion) error {
	p, node, err := r.finishedNode()
	if err != nil {
		return err
	}
	opinion.Block, opinion.within, p = node, new(p.holders()), p.source()
	if p.pool == nil {
		p.pool = r.newPool()
	}
	return p.pool.add(opinion)
}

func (r *replay) newPool() *pool {
	r.pools = append(r.pools, &pool{})
	return r.pools[len(r.pools)-1]
}
