package form

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSetNumberReadsBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.Float64().Draw(t, "value")
		if f := New().SetNumber("x", value); f.Number("x") != value || !f.Valid() {
			t.Fatalf("%v came back from %q with %v", value, f.Raw("x"), f.Problems())
		}
	})
}

func TestFormKeepsWhatWasTypedAndEachFieldsFirstProblem(t *testing.T) {
	f := New().Set("age", " 1,500 ").Set("date", "31/02/2026").Set("kind", "other")
	f.Number("age")
	f.Int("units")
	f.Date("date")
	OneOf(f, "kind", "series", "parallel")
	if f.NumberOr("weight", 1) != 1 || f.Error("weight") != "" || f.Raw("age") != " 1,500 " || f.Valid() {
		t.Errorf("%+v", f)
	}
	for name, want := range map[string]string{"age": "write 1500 or 1.500", "units": "Fill this in", "date": "year-month-day", "kind": "Choose"} {
		if !strings.Contains(f.Error(name), want) {
			t.Errorf("%s: %q, want %q", name, f.Error(name), want)
		}
	}
}
