package form

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"1,5": 1.5, " 1.5 ": 1.5, "0,125": 0.125, "1.500": 1.5, ",5": 0.5, "1e-3": 0.001, "2,5E3": 2500, "\u22123": -3,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1,000,000": 1e6, "1.000.000": 1e6, "100 000": 1e5, "1\u00a0234,5": 1234.5, "1'000": 1000, "1234,567": 1234.567,
	} {
		if got, err := ParseNumber(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "NaN", "Inf", "-infinity", "1e999", "0x10", "1_000", "1,2,3", "1 2", "12 months", "1,500"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestParseInt(t *testing.T) {
	for text, want := range map[string]int{"60": 60, "1,500": 1500, "1.500": 1500, "60.0": 60, "1e3": 1000} {
		if got, err := ParseInt(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"1,5", "0.500", "1e30", "many"} {
		if got, err := ParseInt(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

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

func FuzzParseNumber(f *testing.F) {
	for _, seed := range []string{"1,5", "1.234,5", "1e308", "NaN"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if value, err := ParseNumber(text); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("%q was read as %v", text, value)
		}
	})
}
