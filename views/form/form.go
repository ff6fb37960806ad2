// Package form reads typed values from a submitted form. It keeps what was typed and each
// field's error, so that the page can be shown again with nothing lost.
package form

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"credence/domain/numeral"
)

// Problem is what is wrong with one field, or with the whole form if Field is empty.
type Problem struct{ Field, Message string }

// Form is a set of typed-in values and their problems. A reader such as Number returns the zero
// value for a bad field and notes the problem: read every field, then ask Valid once.
type Form struct {
	values   url.Values
	problems []Problem
}

// New returns an empty form.
func New() *Form { return From(nil) }

// From returns a form that holds a copy of the values.
func From(values url.Values) *Form {
	f := &Form{values: url.Values{}}
	for name, typed := range values {
		f.values[name] = slices.Clone(typed)
	}
	return f
}

// Set fills a field, and returns the form.
func (f *Form) Set(name string, values ...string) *Form {
	f.values[name] = values
	return f
}

// SetNumber fills a field with a number that reads back exactly.
func (f *Form) SetNumber(name string, value float64) *Form {
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if len(text) > 20 {
		text = strconv.FormatFloat(value, 'g', -1, 64)
	}
	return f.Set(name, text)
}

// Raw returns a field exactly as typed.
func (f *Form) Raw(name string) string { return f.values.Get(name) }

// All returns every value of a repeated field, such as a group of checkboxes.
func (f *Form) All(name string) []string { return f.values[name] }

// Has reports whether a field holds more than white space.
func (f *Form) Has(name string) bool { return f.Text(name) != "" }

// Text returns an optional field, trimmed.
func (f *Form) Text(name string) string {
	typed := strings.ToValidUTF8(f.Raw(name), "\uFFFD")
	return strings.TrimSpace(strings.ReplaceAll(typed, "\r\n", "\n"))
}

// Required returns a field that must not be blank.
func (f *Form) Required(name string) string {
	if !f.Has(name) {
		f.Fail(name, "Fill this in.")
	}
	return f.Text(name)
}

// Checked reports whether a checkbox was ticked.
func (f *Form) Checked(name string) bool { return f.Has(name) }

// Number returns a required, finite number.
func (f *Form) Number(name string) float64 {
	value, err := numeral.Parse(f.Required(name))
	f.check(name, err)
	return value
}

// NumberOr is Number with a value for a blank field.
func (f *Form) NumberOr(name string, blank float64) float64 {
	if !f.Has(name) {
		return blank
	}
	return f.Number(name)
}

// Int returns a required whole number.
func (f *Form) Int(name string) int {
	value, err := numeral.ParseWhole(f.Required(name))
	f.check(name, err)
	return value
}

// IntOr is Int with a value for a blank field.
func (f *Form) IntOr(name string, blank int) int {
	if !f.Has(name) {
		return blank
	}
	return f.Int(name)
}

// Date returns a required calendar date, as midnight UTC.
func (f *Form) Date(name string) time.Time {
	date, err := time.Parse(time.DateOnly, f.Required(name))
	if err != nil {
		f.Fail(name, "Enter a date as year-month-day, such as 2026-03-31.")
	}
	return date
}

// OneOf returns a field that must hold one of the choices.
func OneOf[T ~string](f *Form, name string, choices ...T) T {
	choice := T(f.Text(name))
	if !slices.Contains(choices, choice) {
		f.Fail(name, "Choose one of the options.")
		return ""
	}
	return choice
}

// Fail notes a problem with a field, or with the whole form if name is empty. A field keeps its first problem.
func (f *Form) Fail(name, message string) {
	if name == "" || f.Error(name) == "" {
		f.problems = append(f.problems, Problem{name, message})
	}
}

// Failf is Fail with a format.
func (f *Form) Failf(name, format string, args ...any) { f.Fail(name, fmt.Sprintf(format, args...)) }

func (f *Form) check(name string, err error) {
	if err != nil {
		text := err.Error()
		f.Fail(name, strings.ToUpper(text[:1])+text[1:]+".")
	}
}

// Valid reports whether no problem has been noted.
func (f *Form) Valid() bool { return len(f.problems) == 0 }

// Problems lists the problems in the order noted.
func (f *Form) Problems() []Problem { return f.problems }

// Error returns a field's problem, or "".
func (f *Form) Error(name string) string {
	for _, problem := range f.problems {
		if problem.Field == name {
			return problem.Message
		}
	}
	return ""
}
