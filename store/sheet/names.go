package sheet

import (
	"fmt"
	"slices"

	"credence/domain/program"
	"credence/store/sheet/internal/cell"
	"credence/store/sheet/internal/grid"
)

// directory finds blocks and modes by path, id or name, in any letter case.
type directory struct {
	choices []Choice
	paths   map[string][]program.Path
}

func (d *directory) add(path program.Path, label string, spellings ...string) {
	d.choices = append(d.choices, Choice{string(path), label})
	for _, spelling := range append(spellings, string(path), label) {
		if key := cell.Squeeze(spelling); key != "" && !slices.Contains(d.paths[key], path) {
			d.paths[key] = append(d.paths[key], path)
		}
	}
}

// find gives "" unless exactly one thing has the name.
func (d *directory) find(name string) program.Path {
	paths := d.paths[cell.Squeeze(name)]
	if slices.Contains(paths, program.Path(name)) {
		return program.Path(name)
	}
	if len(paths) == 1 {
		return paths[0]
	}
	return ""
}

// names matches the names in a sheet to the diagram, and asks about those that it cannot.
type names struct {
	table   *Table
	model   *program.Model
	blocks  *directory
	inside  map[program.Path]*directory
	matched map[Key]program.Path
}

func (t *Table) newNames(timeline *program.Timeline) *names {
	n := &names{
		table: t, model: timeline.Now, blocks: &directory{paths: map[string][]program.Path{}},
		inside: map[program.Path]*directory{}, matched: map[Key]program.Path{},
	}
	for node := range n.model.Root.Blocks() {
		n.blocks.add(node.ID.Path(), node.Label())
	}
	for _, event := range timeline.Live() {
		if event.Type == program.EventRemoveBlock && n.model.Block(program.BlockID(event.On)) == nil {
			n.blocks.add(event.On, string(event.On)+" (since removed)")
		}
	}
	return n
}

// within lists the modes and blocks inside a block.
func (n *names) within(block program.Path) *directory {
	if n.inside[block] == nil {
		d := &directory{paths: map[string][]program.Path{}}
		if tested := n.model.Block(program.BlockID(block)); tested != nil {
			for node, depth := range tested.Blocks() {
				if depth > 0 {
					d.add(node.ID.Path(), node.Label())
				}
				for _, mode := range node.Modes {
					d.add(mode.Path, node.Label()+": "+mode.Label(), string(mode.ID), mode.Name)
				}
			}
		}
		n.inside[block] = d
	}
	return n.inside[block]
}

func (n *names) block(row grid.Row, name string) program.Path {
	key := Key{TopicBlock, name}
	path, seen := n.matched[key]
	if !seen {
		if path = n.blocks.find(name); path == "" {
			path = program.Path(n.table.ask(Question{
				Key: key, Choices: n.blocks.choices,
				Text: fmt.Sprintf("In %s, which block of the diagram is %.60q?", n.table.place(row, Block), name),
			}))
		}
		n.matched[key] = path
	}
	return path
}

// noKnownCause cannot be a path, since an id is never only dots.
const noKnownCause = "."

func (n *names) cause(row grid.Row, block program.Path, name string) program.Path {
	key := Key{TopicCause, string(block) + "/" + name}
	path, seen := n.matched[key]
	if seen || block == "" {
		return path
	}
	inside, word := n.within(block), cell.Squeeze(name)
	if path = inside.find(name); path == "" && word != "unknown" && stateWords[word] == "" {
		path = program.Path(n.table.ask(Question{
			Key: key, Choices: append([]Choice{{noKnownCause, "None of these: record the failure without a cause"}}, inside.choices...),
			Text: fmt.Sprintf("In %s, which failure mode is %.60q?", n.table.place(row, Cause), name),
		}))
	}
	if path == noKnownCause {
		path = ""
	}
	n.matched[key] = path
	return path
}
