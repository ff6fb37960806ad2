// Package inference works out the joint posterior of a program's model, and the
// reliability of every block under it. The same model always gives the same
// digits, whatever was solved before and on any number of cores.
package inference

import (
	"context"
	"errors"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
	"credence/domain/inference/internal/lru"
	"credence/domain/inference/internal/sampler"
	"credence/domain/internal/parallel"
	"credence/domain/program"
)

// Draws is the length of every column of draws.
const Draws = column.Draws

// Engine solves models, and keeps the pieces that later ones may share. It is
// safe for concurrent use.
type Engine struct {
	locals  *lru.Cache[formula.Digest, *sampler.LocalPosterior]
	groups  *lru.Cache[formula.Digest, [][]float32]
	columns *lru.Cache[aged, []float64]
	figures *lru.Cache[aged, Figure]
	points  *lru.Cache[aged, CurvePoint]
}

// aged identifies the draws of a hazard at one age.
type aged struct {
	draws formula.Digest
	age   float64
}

// NewEngine makes an engine whose caches together hold 64 MB, and twice the draws of the largest
// linked group among them: room for that group, and for what it is made from and what is made of it.
func NewEngine() *Engine {
	budget := lru.NewBudget(64<<20, 2)
	return &Engine{
		locals:  lru.New[formula.Digest, *sampler.LocalPosterior](budget),
		groups:  lru.New[formula.Digest, [][]float32](budget),
		columns: lru.New[aged, []float64](budget),
		figures: lru.New[aged, Figure](budget),
		points:  lru.New[aged, CurvePoint](budget),
	}
}

// Solve draws from the posterior of a model.
func (e *Engine) Solve(ctx context.Context, model *program.Model) (*Posterior, error) {
	return e.solveModel(ctx, model, func(*formula.Group) {})
}

// solveModel lets pace say how long the chains of each linked group run.
func (e *Engine) solveModel(ctx context.Context, model *program.Model, pace func(*formula.Group)) (*Posterior, error) {
	builder := formula.NewBuilder(model)
	groups, held := builder.Groups()
	for _, group := range groups {
		if len(group.Terms) > 0 {
			pace(group)
		}
	}
	posterior := &Posterior{
		engine: e, builder: builder, held: held,
		variables: map[formula.Digest]drawn{}, identities: map[*formula.Expr]formula.Digest{},
		sharedFactors: map[*formula.SharedFactor][]float64{},
	}
	solved, failures := make([][][]float32, len(groups)), make([]error, len(groups))
	err := parallel.Do(ctx, len(groups), func(i int) { solved[i], failures[i] = e.solve(ctx, groups[i]) })
	if err != nil {
		return nil, err
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	for i, group := range groups {
		posterior.keep(group, solved[i])
	}
	return posterior, nil
}

func (e *Engine) solve(ctx context.Context, group *formula.Group) (draws [][]float32, err error) {
	if draws, found := e.groups.Get(group.Digest); found {
		return draws, nil
	}
	if len(group.Terms) == 0 {
		return e.solveLone(group), nil
	}
	locals := make([]*sampler.LocalPosterior, len(group.Marginals))
	if err := parallel.Do(ctx, len(locals), func(i int) { locals[i] = e.local(group.Marginals[i]) }); err != nil {
		return nil, err
	}
	if draws, err = sampler.Sample(ctx, group, locals); err == nil {
		e.groups.Put(group.Digest, draws, len(draws)*Draws*4)
	}
	return draws, err
}

func (e *Engine) solveLone(group *formula.Group) [][]float32 {
	draws := [][]float32{e.local(group.Marginals[0]).Stratified()}
	e.groups.Put(group.Digest, draws, Draws*4)
	return draws
}

func (e *Engine) local(marginal *formula.Marginal) *sampler.LocalPosterior {
	const typicalBytes = 20 << 10
	local, found := e.locals.Get(marginal.Digest)
	if !found {
		local = sampler.NewLocalPosterior(marginal)
		e.locals.Put(marginal.Digest, local, typicalBytes)
	}
	return local
}
