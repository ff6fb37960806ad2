package planning

import (
	"strings"

	"credence/domain/planning/internal/words"
)

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func allowedText(failures float64) string {
	if failures == 0 {
		return "no failures"
	}
	return "at most " + words.Count(failures, "failure")
}

// nearbyFailures lists six counts of failures that include this one, for a table's rows.
func nearbyFailures(failures float64) []float64 {
	first := max(0, failures-3)
	return wholeSteps(first, first+5)
}
