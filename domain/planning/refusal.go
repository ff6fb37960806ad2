package planning

import (
	"fmt"
	"strings"
)

// Problem is one reason why inputs have no answer.
type Problem struct {
	Field   string // empty when no single field is to blame
	Message string
}

// Refusal is the error for inputs that are out of range, or a goal that cannot be met.
type Refusal []Problem

func (r Refusal) Error() string {
	lines := make([]string, len(r))
	for i, problem := range r {
		lines[i] = problem.Message
		if problem.Field != "" {
			lines[i] = problem.Field + ": " + problem.Message
		}
	}
	return strings.Join(lines, "\n")
}

func refuse(field, format string, args ...any) error {
	return Refusal{{field, fmt.Sprintf(format, args...)}}
}
