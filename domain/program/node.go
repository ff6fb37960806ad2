package program

import (
	"cmp"
	"iter"
	"slices"

	"credence/domain/internal/gate"
)

// Node is a block as it stood at one moment. Nodes never change, and moments
// share the nodes that lay outside the change between them. A copy has the
// very Modes and Children of its original.
type Node struct {
	ID       BlockID
	Name     string
	Kind     BlockKind
	K        int
	Quantity int
	// SameAs is the original, for a copy.
	SameAs BlockID
	// FailsAt is how many units among the children must fail to fail the block.
	FailsAt  int
	Modes    []*ModeState
	Children []*Node
	// Unfinished marks a group that has nothing in it yet, or fewer units than K.
	Unfinished bool
	// Unit is the id of the shared block that this is a place of, or "". HoldsShared may be false
	// only if no block within this one has a Unit.
	Unit        BlockID
	HoldsShared bool

	// diagram joins the children of a network; see Factored.
	diagram *gate.Diagram
}

// ModeState is a failure mode as it stood at one moment.
type ModeState struct {
	Mode
	Path      Path
	Parameter *Parameter
	// Fixes multiply the parameter's h, oldest first.
	Fixes []*Fix
	// Environment is nil in use; see Model.Under.
	Environment *Environment
}

// Fix is a corrective action on a mode.
type Fix struct {
	Event  *Event
	Factor Uncertain
}

// Label is the name, or else the id.
func (n *Node) Label() string { return cmp.Or(n.Name, string(n.ID)) }

// Units counts the children, each by its quantity.
func (n *Node) Units() int {
	units := 0
	for _, child := range n.Children {
		units += child.Quantity
	}
	return units
}

// Blocks yields each block from n down with its depth, parents first. It does
// not enter copies, so every id comes once.
func (n *Node) Blocks() iter.Seq2[*Node, int] {
	return func(yield func(*Node, int) bool) { n.walk(0, yield) }
}

func (n *Node) walk(depth int, yield func(*Node, int) bool) bool {
	if !yield(n, depth) {
		return false
	}
	if n.SameAs != "" && depth > 0 {
		return true
	}
	for _, child := range n.Children {
		if !child.walk(depth+1, yield) {
			return false
		}
	}
	return true
}

// AllModes lists, once each, every mode that can fail the block, those reached
// through copies included.
func (n *Node) AllModes() []*ModeState {
	var modes []*ModeState
	seen := map[*ModeState]bool{}
	var visit func(*Node)
	visit = func(node *Node) {
		for _, mode := range node.Modes {
			if !seen[mode] {
				seen[mode] = true
				modes = append(modes, mode)
			}
		}
		for _, child := range node.Children {
			visit(child)
		}
	}
	visit(n)
	return modes
}

// HasMode reports whether any of AllModes matches, without listing them.
func (n *Node) HasMode(matches func(*ModeState) bool) bool {
	return slices.ContainsFunc(n.Modes, matches) || slices.ContainsFunc(n.Children, func(child *Node) bool { return child.HasMode(matches) })
}

// CanFail is false for a block in which nothing is left that could fail it.
func (n *Node) CanFail() bool { return len(n.Modes)+len(n.Children) > 0 }

// Keeping returns the block as it would be if only the chosen modes could
// fail. It shares every part that is unchanged.
func (n *Node) Keeping(keep func(*ModeState) bool) *Node {
	return n.pruned(func(_ *Node, mode *ModeState) bool { return keep(mode) }, func(child *Node) *Node { return child.Keeping(keep) })
}

// pruned filters the node's own modes and replaces each child.
func (n *Node) pruned(keep func(*Node, *ModeState) bool, replace func(*Node) *Node) *Node {
	left := *n
	left.Modes, left.Children = nil, nil
	for _, mode := range n.Modes {
		if keep(n, mode) {
			left.Modes = append(left.Modes, mode)
		}
	}
	for _, child := range n.Children {
		if child = replace(child); child != nil && (child.CanFail() || child.Unfinished) {
			left.Children = append(left.Children, child)
		}
	}
	if left.Units() < left.FailsAt && !left.Unfinished {
		left.Children = nil
	}
	if slices.Equal(left.Modes, n.Modes) && slices.Equal(left.Children, n.Children) {
		return n
	}
	return &left
}
