package review

import (
	"context"

	"credence/domain/steering"
)

// LargestRisk is the mode that causes most of the failures in the subject's scope, at its age.
// The scope must have a figure, and a mode that can fail it.
func (s Subject) LargestRisk(ctx context.Context) (steering.Share, error) {
	situation, err := s.situationAtAge(ctx)
	if err != nil {
		return steering.Share{}, err
	}
	return situation.LargestRisk(ctx)
}
