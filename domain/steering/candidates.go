package steering

import (
	"cmp"
	"context"
	"math"
	"slices"

	"credence/domain/program"
	"credence/domain/steering/internal/gain"
)

// Candidate is a test with its price.
type Candidate struct {
	Test Test
	Cost float64
	// Gain is the share of the variance of the system's ln H that the test alone is expected to remove.
	Gain float64
}

// offer is the tests of one block to one age, in any number of units.
type offer struct {
	block          *program.Node
	age            float64
	setup, perUnit float64
	hardware       int
	profile        *gain.Profile
	valued         map[int]*gain.Test
}

// purchase is one of an offer's tests.
type purchase struct {
	*offer
	units int
}

func (p purchase) cost() float64 { return p.setup + p.perUnit*float64(p.units) }

func (p purchase) value() *gain.Test {
	if p.valued[p.units] == nil {
		p.valued[p.units] = p.profile.Test(p.units)
	}
	return p.valued[p.units]
}

// yield is the gain for the cost.
func (p purchase) yield() float64 { return p.value().Gain / max(p.cost(), 1e-12) }

func (p purchase) candidate() Candidate {
	return Candidate{Test: Test{On: p.block.ID, Units: p.units, Age: program.Age{Value: p.age}}, Cost: p.cost(), Gain: p.value().Gain}
}

// most is the largest test that some money buys, which may have no units.
func (o *offer) most(money float64) purchase {
	if money < o.setup {
		return purchase{o, 0}
	}
	return purchase{o, int(min(float64(o.hardware), (money-o.setup)/max(o.perUnit, 1e-300)+1e-9))}
}

// sizes lists round sizes of test up to the largest that some money buys, if their gain is more than noise.
func (o *offer) sizes(money float64) []purchase {
	largest := o.most(money)
	var sizes []purchase
	for decade := 1; decade < largest.units; decade *= 10 {
		for _, tenths := range []int{10, 15, 20, 30, 40, 50, 60, 80} {
			if units := decade * tenths / 10; units < largest.units {
				sizes = append(sizes, purchase{o, units})
			}
		}
	}
	return slices.DeleteFunc(slices.Compact(append(sizes, largest)), func(p purchase) bool { return p.units == 0 || !p.value().Clear })
}

// offers lists, for every block that there is hardware for, an offer at each age, longest first.
func (s *Situation) offers(ctx context.Context, r Resources, today program.Date) ([][]*offer, error) {
	ages, err := r.ages(s, today)
	if err != nil {
		return nil, err
	}
	outcome := s.outcome()
	var all [][]*offer
	for node := range s.model.Root.Blocks() {
		rig := r.Blocks[node.ID]
		hardware := *cmp.Or(rig.Hardware, &r.Hardware)
		if node.SameAs != "" || hardware == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var offers []*offer
		for _, age := range ages {
			offers = append(offers, &offer{
				block: node, age: age, setup: *cmp.Or(rig.Setup, &r.Setup), perUnit: r.unitCost(node) + r.Running*age, hardware: hardware,
				profile: outcome.Profile(hazardsOf(s.posterior, node, age)), valued: map[int]*gain.Test{},
			})
		}
		all = append(all, offers)
	}
	return all, nil
}

// bargains gives each block's test with the most gain for its cost, the best first.
func bargains(all [][]*offer, money float64) []purchase {
	var best []purchase
	for _, offers := range all {
		var sizes []purchase
		for _, o := range offers {
			sizes = append(sizes, o.sizes(money)...)
		}
		if len(sizes) > 0 {
			best = append(best, slices.MinFunc(sizes, byYield))
		}
	}
	slices.SortStableFunc(best, byYield)
	return best
}

func byYield(a, b purchase) int { return cmp.Compare(b.yield(), a.yield()) }

// Candidates ranks one test of each block by expected gain for its cost. It leaves out a block
// whose gain sampling noise could account for, and any test that the resources do not allow.
func (s *Situation) Candidates(ctx context.Context, r Resources, today program.Date) ([]Candidate, error) {
	all, err := s.offers(ctx, r, today)
	if err != nil {
		return nil, err
	}
	return candidatesOf(bargains(all, cmp.Or(r.Budget, math.Inf(1)))), nil
}

func candidatesOf(purchases []purchase) []Candidate {
	candidates := make([]Candidate, len(purchases))
	for i, p := range purchases {
		candidates[i] = p.candidate()
	}
	return candidates
}
