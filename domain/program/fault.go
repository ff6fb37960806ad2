package program

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"
)

// Fault is bad input, with its place and its cause.
type Fault struct {
	// Event is the position in the log of the event at fault, or -1.
	Event int
	// Field is the place within that event, or else within the program:
	// "results[0].cause".
	Field   string
	Message string
}

func (f *Fault) Error() string {
	place := f.Field
	if f.Event >= 0 {
		place = strings.TrimSuffix(fmt.Sprintf("events[%d].%s", f.Event, f.Field), ".")
	}
	if place == "" {
		return f.Message
	}
	return place + ": " + f.Message
}

func faultf(field, format string, args ...any) error {
	return &Fault{Event: -1, Field: field, Message: fmt.Sprintf(format, args...)}
}

// within moves a fault's place under a parent field.
func within(parent string, err error) error {
	if fault, ok := errors.AsType[*Fault](err); ok {
		fault.Field = strings.Trim(parent+"."+fault.Field, ".")
	}
	return err
}

func inEvent(position int, err error) error {
	if fault, ok := errors.AsType[*Fault](err); ok {
		fault.Event = position
	}
	return err
}

func firstFault(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func between(field string, value, low, high float64) error {
	if value >= low && value <= high {
		return nil
	}
	if value <= 0 && low > 0 {
		return faultf(field, "must be above 0; found %g", value)
	}
	return faultf(field, "must be a number from %g to %g; found %g", low, high, value)
}

func fraction(field string, value float64) error {
	if value > 0 && value < 1 {
		return nil
	}
	return faultf(field, "must be above 0 and below 1 (write 90%% as 0.9); found %g", value)
}

func countBetween(field string, value, low, high Count) error {
	if value < low || value > high {
		return faultf(field, "must be a whole number from %d to %d; found %d", low, high, value)
	}
	return nil
}

func checkText(field, text string, longest int) error {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return faultf(field, "holds bytes that are not text")
	}
	if utf8.RuneCountInString(text) > longest {
		return faultf(field, "is longer than %d characters", longest)
	}
	return nil
}

func requiredText(field, text string, longest int) error {
	if strings.TrimSpace(text) == "" {
		return faultf(field, "is required")
	}
	return checkText(field, text, longest)
}

func checkDate(field string, date Date) error {
	if day, err := time.Parse(time.DateOnly, string(date)); err != nil || day.Year() < 1900 || day.Year() > 2200 {
		return faultf(field, "must be a date from 1900 to 2200, written as 2026-06-01; found %.40q", date)
	}
	return nil
}
