package elicitation

import (
	"cmp"
	"math"

	"credence/domain/program"
)

// scenario gives every mode one number for its H. The engine cannot serve here: it rightly has no
// figure for a system with a mode that lacks an estimate.
type scenario struct {
	modes   map[program.Path]float64
	standIn float64
	// instead overrides modes, or whole blocks.
	instead map[program.Path]float64
}

// certainFailure stands for an infinite H, so that differences stay numbers.
const certainFailure = 700

// hazard is the H of one copy of a block.
func (s scenario) hazard(node *program.Node) float64 {
	if h, set := s.instead[cmp.Or(node.SameAs, node.ID).Path()]; set {
		return h
	}
	total := 0.0
	for _, mode := range node.Modes {
		total += cmp.Or(s.instead[mode.Path], s.modes[mode.Path], s.standIn)
	}
	if node.FailsAt > 1 {
		return total + s.redundant(node)
	}
	for _, child := range node.Children {
		total += float64(child.Quantity) * s.hazard(child)
	}
	return total
}

func (s scenario) redundant(node *program.Node) float64 {
	// exactly[n] is the chance that n of the units so far have failed; the last entry is "or more".
	exactly := make([]float64, node.FailsAt+1)
	exactly[0] = 1
	for _, child := range node.Children {
		fails := -math.Expm1(-s.hazard(child))
		for range child.Quantity {
			for n := node.FailsAt - 1; n >= 0; n-- {
				exactly[n+1] += exactly[n] * fails
				exactly[n] *= 1 - fails
			}
		}
	}
	return min(-math.Log1p(-min(exactly[node.FailsAt], 1)), certainFailure)
}
