package store

import (
	"context"

	"credence/domain/program"
)

// TrendOver is Trend for just some steps of a program.
func (s *Store) TrendOver(ctx context.Context, programID int64, steps []program.Step, path program.Path) ([]TrendPoint, error) {
	return s.Trend(ctx, &Revision{ProgramID: programID, Timeline: &program.Timeline{Steps: steps}}, path)
}
