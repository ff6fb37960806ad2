package steering

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/internal/parallel"
	"credence/domain/program"
	"credence/domain/steering/internal/gain"
)

// Share is how much one block or mode matters to the system, all its copies included.
type Share struct {
	Path program.Path
	// Leaf marks a component.
	Leaf bool
	// Unreliability is the share of the system's failures that would not happen without it.
	// Parts in series add up to 1. Parts that back each other up each have their group's share.
	Unreliability float64
	// Uncertainty is the share of the variance of the system's ln H that knowing it exactly would remove.
	Uncertainty float64
}

// Largest picks the n failure modes that cause most of the failures, from the result of Shares.
func Largest(shares []Share, n int) []Share {
	modes := slices.DeleteFunc(slices.Clone(shares), func(share Share) bool { return !share.Path.IsMode() })
	return modes[:min(n, len(modes))]
}

// WorstIn picks the mode within a block that causes most failures, from the result of Shares.
// It gives the block itself if that has none.
func WorstIn(shares []Share, block *program.Node) program.Path {
	within := map[program.Path]bool{}
	for _, mode := range block.AllModes() {
		within[mode.Path] = true
	}
	for _, share := range shares {
		if within[share.Path] {
			return share.Path
		}
	}
	return block.ID.Path()
}

// Shares lists every block and mode that can fail the system, the largest share of the unreliability first.
func (s *Situation) Shares(ctx context.Context) ([]Share, error) {
	outcome := s.outcome()
	return s.shares(ctx, func(hazards []float64) float64 { return outcome.Profile(hazards).Explained() })
}

// LargestRisk is the mode that causes most of the failures. It leaves out Uncertainty, which is most of the work of Shares.
func (s *Situation) LargestRisk(ctx context.Context) (Share, error) {
	shares, err := s.shares(ctx, func([]float64) float64 { return 0 })
	if err != nil {
		return Share{}, err
	}
	return Largest(shares, 1)[0], nil
}

func (s *Situation) shares(ctx context.Context, uncertainty func(hazards []float64) float64) ([]Share, error) {
	series, designs := s.newSeriesHazards(), designsIn(s.subject)
	// Each design gives the shares of its modes, and then its own.
	found := make([][]Share, len(designs))
	err := parallel.Do(ctx, len(designs), func(i int) {
		node, view := designs[i], s.posterior.At(s.Age)
		for _, mode := range node.Modes {
			hazards, _ := view.ModeHazards(mode)
			direct := series.inSeries[mode] * floats.Dot(hazards, series.weights)
			found[i] = append(found[i], Share{Path: mode.Path, Unreliability: direct, Uncertainty: uncertainty(hazards)})
		}
		hazards, _ := view.Hazards(node)
		found[i] = append(found[i], Share{Path: cmp.Or(node.SameAs, node.ID).Path(), Leaf: node.Kind == program.Component, Uncertainty: uncertainty(hazards)})
	})
	if err != nil {
		return nil, err
	}
	modesOf := map[program.Path][]*program.ModeState{}
	for i, node := range designs {
		for j, mode := range node.Modes {
			series.direct[mode], modesOf[mode.Path] = found[i][j].Unreliability, []*program.ModeState{mode}
		}
		modesOf[found[i][len(node.Modes)].Path] = node.AllModes()
	}
	shares := slices.Concat(found...)
	for i, share := range shares {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		shares[i].Unreliability = series.of(modesOf[share.Path])
	}
	slices.SortStableFunc(shares, func(a, b Share) int { return cmp.Compare(b.Unreliability, a.Unreliability) })
	return shares, nil
}

// designsIn lists a block and those in it, parents first, with a copy and its original as one.
// The original may lie outside the block.
func designsIn(block *program.Node) []*program.Node {
	var designs []*program.Node
	seen := map[program.BlockID]bool{}
	var visit func(*program.Node)
	visit = func(node *program.Node) {
		if id := cmp.Or(node.SameAs, node.ID); !seen[id] {
			seen[id], designs = true, append(designs, node)
			for _, child := range node.Children {
				visit(child)
			}
		}
	}
	visit(block)
	return designs
}

func (s *Situation) outcome() gain.Outcome {
	return gain.NewOutcome(s.system, s.Figure.EffectiveDraws)
}

// seriesHazards sees the system as modes and redundant groups in series, whose hazards add up.
type seriesHazards struct {
	*Situation
	// weights turn a part's draws of H into its share of the expected failures.
	weights []float64
	// inSeries counts a mode's copies outside any redundant group, and direct is their share.
	inSeries, direct map[*program.ModeState]float64
	groupsOf         map[*program.ModeState][]*redundantGroup
}

type redundantGroup struct {
	node          *program.Node
	copies, share float64
}

func (s *Situation) newSeriesHazards() *seriesHazards {
	b := &seriesHazards{
		Situation: s, weights: make([]float64, len(s.system)), groupsOf: map[*program.ModeState][]*redundantGroup{},
		inSeries: map[*program.ModeState]float64{}, direct: map[*program.ModeState]float64{},
	}
	for row, hazard := range s.system {
		hazard = max(hazard, 1e-300)
		b.weights[row] = -math.Expm1(-hazard) / hazard
	}
	floats.Scale(1/max(floats.Dot(b.weights, s.system), 1e-300), b.weights)
	b.enter(s.subject, 1)
	return b
}

func (b *seriesHazards) enter(node *program.Node, copies float64) {
	factored := node.Factored()
	for _, mode := range factored.Modes {
		b.inSeries[mode] += copies
	}
	if factored.Gate().InSeries() {
		for _, child := range factored.Children {
			b.enter(child, copies*float64(child.Quantity))
		}
		return
	}
	children := *node
	children.Modes = nil
	group := &redundantGroup{&children, copies, copies * b.shareOf(&children)}
	for _, mode := range children.AllModes() {
		b.groupsOf[mode] = append(b.groupsOf[mode], group)
	}
}

func (b *seriesHazards) shareOf(node *program.Node) float64 {
	if !node.CanFail() {
		return 0
	}
	return floats.Dot(hazardsOf(b.posterior, node, b.Age), b.weights)
}

// of is the share of the failures that would go with some modes.
func (b *seriesHazards) of(modes []*program.ModeState) float64 {
	share, seen := 0.0, map[*redundantGroup]bool{}
	for _, mode := range modes {
		share += b.direct[mode]
		for _, group := range b.groupsOf[mode] {
			if !seen[group] {
				seen[group] = true
				share += group.share - group.copies*b.shareOf(without(group.node, modes))
			}
		}
	}
	return min(max(share, 0), 1)
}
