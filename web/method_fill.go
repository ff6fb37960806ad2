package web

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"credence/domain/inference"
	"credence/domain/planning"
	"credence/domain/program"
	"credence/views"
	"credence/views/form"
)

// maxMethodTests is how many of the newest tests a method's page offers to fill from.
const maxMethodTests = 500

func methodChoices(o views.Outlook, method planning.Calculator, f *form.Form) *views.MethodInProgram {
	choices := &views.MethodInProgram{TimeUnit: string(o.Program.TimeUnit), Blocks: views.BlockOptions(o.Now, nil)}
	for _, trial := range slices.Backward(o.Now.Trials[max(0, len(o.Now.Trials)-maxMethodTests):]) {
		label := fmt.Sprintf("%s, %s: %s", views.DateLabel(trial.Event.Date), trial.Block.Label(), views.MethodTestName(trial.Event))
		choices.Tests = append(choices.Tests, views.Option{Value: string(trial.Event.ID), Label: label})
	}
	// A block's distribution already counts its tests, so inputs come from one or the other.
	for _, role := range method.TestRoles() {
		if f.Has(role + "test") {
			choices.Sources = append(choices.Sources, role+"test")
		}
	}
	if choices.Sources == nil && f.Has("block") {
		choices.Sources = []string{"block"}
	}
	return choices
}

// fillMethod reads the block or tests that the form names. It also returns the block that they
// concern: the system if none is named, and nil if that block is no longer in the diagram.
func fillMethod(o views.Outlook, v views.MethodView) (planning.Filling, *program.Node, error) {
	if slices.Contains(v.Program.Sources, "block") {
		node := o.Now.Block(program.BlockID(v.Form.Text("block")))
		if node == nil {
			return planning.Filling{}, nil, errors.New("the diagram has no such block")
		}
		figure := methodFigure(o, node)
		filling, err := v.Method.FromBlock(planning.Block{Model: o.Now, Node: node, Figure: figure})
		if figure != nil && o.Stale() {
			filling.Notes = append(filling.Notes, "The newest snapshot is still being computed, so the block's distribution is from an earlier one.")
		}
		return filling, node, err
	}
	if v.Form.Has("old-test") && v.Form.Text("old-test") == v.Form.Text("new-test") {
		return planning.Filling{}, nil, errors.New("a comparison needs two different tests")
	}
	all, node := planning.Filling{Inputs: planning.Inputs{}}, o.Now.Root
	for _, role := range v.Method.TestRoles() {
		id := program.EventID(v.Form.Text(role + "test"))
		if id == "" {
			continue
		}
		i := slices.IndexFunc(o.Now.Trials, func(trial *program.Trial) bool { return trial.Event.ID == id })
		if i < 0 {
			return planning.Filling{}, nil, errors.New("that test is not on record, or has been withdrawn")
		}
		trial := o.Now.Trials[i]
		node = o.Now.Block(trial.Block.ID)
		filling, err := v.Method.FromTest(o.Now, trial, role)
		if err != nil {
			return planning.Filling{}, node, fmt.Errorf("in the test of %s, %w", views.DateLabel(trial.Event.Date), err)
		}
		maps.Copy(all.Inputs, filling.Inputs)
		all.Notes = append(all.Notes, filling.Notes...)
	}
	return all, node, nil
}

// methodAge is the age that a program's methods speak of: its target's, or else its first reporting age.
func methodAge(o views.Outlook) float64 {
	if o.Now.Goal != nil {
		return o.Now.Goal.Age
	}
	return o.Now.Ages[0]
}

// methodFigure is the block's figure at methodAge if one is kept there, or else at the first reporting age.
func methodFigure(o views.Outlook, node *program.Node) *inference.Figure {
	if o.Snapshot == nil {
		return nil
	}
	if node == o.Now.Root && o.Snapshot.Standing != nil {
		return &o.Snapshot.Standing.Figure
	}
	item := o.Snapshot.Item(node.ID.Path())
	if item == nil {
		return nil
	}
	return &item.Figures[max(0, slices.IndexFunc(item.Figures, func(f inference.Figure) bool { return f.Age == methodAge(o) }))]
}
