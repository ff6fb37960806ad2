// Package words writes figures for people to read.
package words

import (
	"math"
	"strconv"
	"strings"
)

// Percent writes a probability with enough digits to tell it from 0 and from 1.
func Percent(p float64) string {
	switch {
	case p > 1-1e-13:
		return "over 99.99999999999%"
	case p < 1e-13:
		return "under 0.00000000001%"
	}
	decimals := int(math.Ceil(-math.Log10(100*min(p, 1-p)))) + 2
	return trimZeros(strconv.FormatFloat(100*p, 'f', min(decimals, 13), 64)) + "%"
}

// Number writes four significant digits, or every whole digit of a larger number.
func Number(x float64) string {
	size := math.Abs(x)
	switch {
	case size == 0:
		return "0"
	case size > math.MaxFloat64:
		return "too large to state"
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	decimals := max(0, 3-int(math.Floor(math.Log10(size))))
	text := trimZeros(strconv.FormatFloat(x, 'f', decimals, 64))
	if decimals > 0 {
		return text
	}
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Count writes a number with its noun: "1 unit", "21 units", "0.22 failures".
func Count(n float64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if strings.HasSuffix(noun, "s") {
		noun += "e"
	}
	return Number(n) + " " + noun + "s"
}

// Plain writes a number as it would be typed into a field, to twelve significant digits.
func Plain(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// List writes numbers as they would be typed into a field.
func List(xs []float64) string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = Plain(x)
	}
	return strings.Join(texts, ", ")
}

func trimZeros(text string) string {
	if !strings.Contains(text, ".") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}
