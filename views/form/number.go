package form

import "credence/domain/numeral"

// ParseNumber is numeral.Parse.
func ParseNumber(text string) (float64, error) { return numeral.Parse(text) }
