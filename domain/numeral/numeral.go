// Package numeral reads numbers as people type them, in any country.
package numeral

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	plainNumber = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	// One comma before three digits is a decimal comma to some people and a thousands mark to others.
	ambiguousComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	// Few would type three zeros as decimals, but a program might.
	ambiguousPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}\.000$`)
	commaGroups    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaceGroups    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$`)

	typography = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "\u2019", " ")
)

// Parse reads a finite number with a decimal point or comma, and any usual thousands marks.
// It refuses "1,500" and "40.000", which people mean in two ways, but takes "40,000".
func Parse(text string) (float64, error) {
	text = strings.TrimSpace(typography.Replace(text))
	switch {
	case ambiguousPoint.MatchString(text):
		return 0, fmt.Errorf("%s can be read in two ways: write %s or %s", text, strings.Replace(text, ".", "", 1), strings.TrimSuffix(text, ".000"))
	case ambiguousComma.MatchString(text) && strings.HasSuffix(text, ",000"):
		text = strings.Replace(text, ",", "", 1)
	case ambiguousComma.MatchString(text):
		return 0, fmt.Errorf("%s can be read in two ways: write %s or %s", text, strings.Replace(text, ",", "", 1), strings.Replace(text, ",", ".", 1))
	case plainNumber.MatchString(text):
	case commaGroups.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case pointGroups.MatchString(text):
		text = strings.ReplaceAll(text, ".", "")
	case spaceGroups.MatchString(text):
		text = strings.ReplaceAll(text, " ", "")
	default:
		return 0, errors.New("enter a number, such as 12 or 0.5")
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, errors.New("that number is too large")
	}
	return value, nil
}

// ParseWhole reads a whole number. Here "1,500" and "1.500" can only mean fifteen hundred.
func ParseWhole(text string) (int, error) {
	text = strings.TrimSpace(text)
	if ambiguousComma.MatchString(strings.Replace(text, ".", ",", 1)) {
		text = strings.NewReplacer(",", "", ".", "").Replace(text)
	}
	value, err := Parse(text)
	switch {
	case err != nil || value != math.Trunc(value):
		return 0, errors.New("enter a whole number, such as 12")
	case math.Abs(value) > 1e15:
		return 0, errors.New("that number is too large")
	}
	return int(value), nil
}
