package review

import (
	"context"

	"credence/domain/program"
	"credence/domain/steering"
)

const largestRisks = 3

func (s Subject) situation(ctx context.Context, model *program.Model) (*steering.Situation, error) {
	return steering.Assess(ctx, s.Engine, &program.Timeline{Program: s.Program(), Now: model})
}

// shares ranks the blocks and modes at the subject's age, which need not be the target's.
func (s Subject) shares(ctx context.Context) ([]steering.Share, error) {
	atAge := s.model().Restricted(s.model().Root, func(*program.Event) bool { return true })
	atAge.Ages = []float64{s.Age}
	situation, err := s.situation(ctx, atAge)
	if err != nil {
		return nil, err
	}
	return situation.Shares(ctx)
}

// NextTests ranks tests by what they would teach of the system at the target's age, for their cost.
func (s Subject) NextTests(ctx context.Context, resources steering.Resources, today program.Date) ([]steering.Candidate, error) {
	situation, err := s.situation(ctx, s.model())
	if err != nil {
		return nil, err
	}
	return situation.Candidates(ctx, resources, today)
}
