package inference

import (
	"context"
	"slices"
	"sync"

	"credence/domain/inference/internal/formula"
	"credence/domain/inference/internal/lru"
	"credence/domain/internal/parallel"
	"credence/domain/program"
)

// Detail says how much a snapshot holds.
type Detail int

const (
	// Brief has every block at the reporting ages.
	Brief Detail = iota
	// Full adds the modes, and each block's curve over age.
	Full
	// WithModes is Full without the curves, which few readers look at. Posterior.Curve gives any of them.
	WithModes
)

// Snapshot solves one step of a timeline.
func (e *Engine) Snapshot(ctx context.Context, step program.Step, detail Detail) (*Snapshot, error) {
	posterior, err := e.Solve(ctx, step.Model)
	if err != nil {
		return nil, err
	}
	snapshot, err := posterior.snapshot(ctx, step, detail)
	// The sampler watches its variables, and a block can fall a little short of
	// them. Far short means that it ran out of budget, and would again.
	if err != nil || snapshot.Accurate() || snapshot.EffectiveDraws < RequiredDraws/2 {
		return snapshot, err
	}
	doubtful := posterior.doubtful(step.Model, snapshot)
	posterior, err = e.solveModel(ctx, step.Model, func(group *formula.Group) {
		if slices.ContainsFunc(group.Marginals, func(m *formula.Marginal) bool { return doubtful[m.Variable.Digest] }) {
			group.MakeThorough()
		}
	})
	if err != nil {
		return nil, err
	}
	return posterior.snapshot(ctx, step, detail)
}

// doubtful lists the variables of the blocks that lack the required accuracy.
func (p *Posterior) doubtful(model *program.Model, snapshot *Snapshot) map[formula.Digest]bool {
	variables := map[formula.Digest]bool{}
	for _, item := range snapshot.Items {
		if item.Path.IsMode() || !slices.ContainsFunc(item.Figures, func(f Figure) bool { return f.EffectiveDraws < RequiredDraws }) {
			continue
		}
		for _, mode := range model.Block(program.BlockID(item.Path)).AllModes() {
			for _, variable := range p.mode(mode).Leaf.Variables() {
				variables[variable.Digest] = true
			}
		}
	}
	return variables
}

func (p *Posterior) snapshot(ctx context.Context, step program.Step, detail Detail) (*Snapshot, error) {
	model := step.Model
	snapshot := &Snapshot{
		Step: step.Number, Event: step.Last().ID, Date: step.Last().Date,
		WaitingFor: model.WaitingFor(), Held: p.held, EffectiveDraws: Draws,
	}
	s := survey{posterior: p, ages: model.Ages}
	if detail == Full {
		s.curveAges = curveAges(model.Ages)
	}
	for node := range model.Root.Blocks() {
		s.enrol(node.ID.Path(), p.block(node))
		for i := 0; detail != Brief && node.SameAs == "" && i < len(node.Modes); i++ {
			s.enrol(node.Modes[i].Path, p.mode(node.Modes[i]))
		}
	}
	var err error
	if snapshot.Items, err = s.run(ctx); err != nil {
		return nil, err
	}
	for _, item := range snapshot.Items {
		for i := 0; !item.Path.IsMode() && i < len(item.Figures); i++ {
			snapshot.EffectiveDraws = min(snapshot.EffectiveDraws, item.Figures[i].EffectiveDraws)
		}
	}
	snapshot.SetStandings(p.standings(model))
	snapshot.Biases = p.BiasFigures(model)
	return p.Checked(ctx, model, snapshot)
}

// survey describes many items at many ages, walking the diagram once for each
// age and passing over whatever the engine has described before.
type survey struct {
	posterior       *Posterior
	ages, curveAges []float64
	items           []Item
	exprs           []*formula.Expr
}

func (s *survey) enrol(path program.Path, expr *formula.Expr) {
	if expr.Missing {
		return
	}
	item := Item{Path: path, Figures: make([]Figure, len(s.ages))}
	if !path.IsMode() && len(s.curveAges) > 0 {
		item.Curve = make([]CurvePoint, len(s.curveAges))
	}
	s.items, s.exprs = append(s.items, item), append(s.exprs, expr)
}

func (s *survey) run(ctx context.Context) ([]Item, error) {
	engine := s.posterior.engine
	sizes, err := s.rankSizes(ctx)
	if err != nil {
		return nil, err
	}
	describe := func(expr *formula.Expr, age float64, hazards []float64) Figure {
		if ranked := sizes[expr]; ranked != nil {
			return describeBySize(age, hazards, expr.Leaf, ranked())
		}
		return Describe(age, hazards)
	}
	point := func(_ *formula.Expr, age float64, hazards []float64) CurvePoint { return describePoint(age, hazards) }
	err = parallel.Do(ctx, len(s.ages)+len(s.curveAges), func(job int) {
		if job < len(s.ages) {
			fill(s, s.ages[job], engine.figures, describe, func(item *Item) *Figure { return &item.Figures[job] })
		} else if at := job - len(s.ages); !slices.Contains(s.ages, s.curveAges[at]) {
			fill(s, s.curveAges[at], engine.points, point, func(item *Item) *CurvePoint {
				if item.Curve == nil {
					return nil
				}
				return &item.Curve[at]
			})
		}
	})
	for _, item := range s.items {
		for i := 0; item.Curve != nil && i < len(item.Figures); i++ {
			f := &item.Figures[i]
			item.Curve[slices.Index(s.curveAges, s.ages[i])] = CurvePoint{f.Age, f.Hazards[low], f.Hazards[middle], f.Hazards[high]}
		}
	}
	return s.items, err
}

// rankSizes ranks a mode's draws once for all ages, where they keep their order. It does that now
// for the modes that the engine has not described, and leaves the rest until they are asked for.
func (s *survey) rankSizes(ctx context.Context) (map[*formula.Expr]func() ranking, error) {
	sizes := map[*formula.Expr]func() ranking{}
	var undescribed []func() ranking
	for _, expr := range s.exprs {
		if expr.Leaf == nil || !expr.Leaf.RisesWithSize() || sizes[expr] != nil {
			continue
		}
		sizes[expr] = sync.OnceValue(func() ranking { return s.posterior.rankSizes(expr.Leaf) })
		if slices.ContainsFunc(s.ages, func(age float64) bool {
			_, found := s.posterior.engine.figures.Get(aged{s.posterior.identity(expr), age})
			return !found
		}) {
			undescribed = append(undescribed, sizes[expr])
		}
	}
	return sizes, parallel.Do(ctx, len(undescribed), func(i int) { undescribed[i]() })
}

// fill sets the slot of every item that has one to its description at an age.
func fill[T Figure | CurvePoint](s *survey, age float64, cache *lru.Cache[aged, T], describe func(*formula.Expr, float64, []float64) T, slot func(*Item) *T) {
	wanted := map[*formula.Expr][]*T{}
	for i, expr := range s.exprs {
		if target := slot(&s.items[i]); target != nil {
			var found bool
			if *target, found = cache.Get(aged{s.posterior.identity(expr), age}); !found {
				wanted[expr] = append(wanted[expr], target)
			}
		}
	}
	e := evaluator{posterior: s.posterior, needs: func(expr *formula.Expr) bool { return wanted[expr] != nil }}
	e.visit = func(expr *formula.Expr, hazards []float64) {
		if wanted[expr] == nil {
			return
		}
		description := describe(expr, age, hazards)
		for _, target := range wanted[expr] {
			*target = description
		}
		delete(wanted, expr)
		const entryBytes = 320
		cache.Put(aged{s.posterior.identity(expr), age}, description, entryBytes)
	}
	for _, expr := range s.exprs {
		if wanted[expr] != nil {
			e.release(e.borrow(expr, formula.Measure{Age: age}))
		}
	}
}
