package program

import "slices"

// replay applies events one by one to the state that they change.
type replay struct {
	diagram
	program *Program
	ages    []float64
	goal    *Goal

	// moment counts the events applied; event is the one being applied.
	moment int
	event  *Event

	trials      []*Trial
	inspections []*Inspection
	pools       []*pool
	// fixedPools gathers the estimates of each mode since its last fix.
	fixedPools map[*Parameter]*pool

	// What is already known of a node, which spares a walk for every event.
	finished, fullyEstimated map[*Node]bool
}

func startReplay(p *Program) (*replay, error) {
	r := &replay{
		diagram: diagram{parts: map[BlockID]*part{}, generations: map[Path]int{}},
		program: p, fixedPools: map[*Parameter]*pool{}, finished: map[*Node]bool{}, fullyEstimated: map[*Node]bool{},
	}
	for _, age := range p.Ages {
		value, err := p.positiveAge("ages", &age)
		if err != nil {
			return nil, err
		}
		r.ages = append(r.ages, value)
	}
	var err error
	if r.goal, err = p.goal(p.Target); err != nil {
		return nil, err
	}
	return r, r.add(nil, &p.Diagram, "diagram")
}

func (r *replay) apply(position int) error {
	r.moment++
	r.event = &r.program.Events[position]
	var err error
	switch r.event.Type {
	case EventEstimate:
		err = r.applyEstimate()
	case EventTest:
		err = r.applyTest()
	case EventInspection:
		err = r.applyInspection()
	case EventFix:
		err = r.applyFix()
	case EventRedesign:
		err = r.applyRedesign()
	case EventAddBlock:
		err = r.applyAddBlock()
	case EventRemoveBlock:
		err = r.applyRemoveBlock()
	case EventEditBlock:
		err = r.applyEditBlock()
	case EventAddMode:
		err = r.applyAddMode()
	case EventRemoveMode:
		err = r.applyRemoveMode()
	case EventEditMode:
		err = r.applyEditMode()
	case EventTarget:
		r.goal, err = r.program.goal(r.event.Target)
	case EventRetract:
		// It has already done its work, in the choice of live events.
	}
	if err == nil {
		_, err = r.root.resolve()
	}
	return inEvent(position, err)
}

// estimated reports whether every mode under a node has an estimate.
func (r *replay) estimated(node *Node) bool {
	if !r.fullyEstimated[node] {
		r.fullyEstimated[node] = !node.Unfinished &&
			!slices.ContainsFunc(node.Modes, func(mode *ModeState) bool { return !mode.Parameter.estimatedBy(r.moment) }) &&
			!slices.ContainsFunc(node.Children, func(child *Node) bool { return !r.estimated(child) })
	}
	return r.fullyEstimated[node]
}

func (r *replay) model() *Model {
	return &Model{
		Root: r.root.node, Ages: r.ages, Goal: r.goal, Trials: slices.Clip(r.trials), Inspections: slices.Clip(r.inspections),
		moment: r.moment, pools: slices.Clip(r.pools),
	}
}
