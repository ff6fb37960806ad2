package program

import "testing"

func TestParseAge(t *testing.T) {
	for text, want := range map[string]Age{
		"12": {12, ""}, " 12months ": {12, "months"}, "1,5 years": {1.5, "years"}, "0,125": {0.125, ""}, "1e5 km": {1e5, "km"},
		"100,000 miles": {1e5, "miles"}, "1,250,000 km": {1.25e6, "km"}, "1,250.5": {1250.5, ""}, "3 engine starts": {3, "engine starts"},
		"12\u00a0months": {12, "months"}, "100 000 km": {1e5, "km"}, "1.250,5": {1250.5, ""}, "1'250 h": {1250, "h"},
	} {
		if got, err := ParseAge(text); err != nil || got != want {
			t.Errorf("%q is %+v (%v), want %+v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "months", "NaN", "1e999", "1,250 miles", "1.2.3", "40.000 km"} {
		if got, err := ParseAge(text); err == nil {
			t.Errorf("%q was read as %+v", text, got)
		}
	}
}

func FuzzParseAge(f *testing.F) {
	for _, text := range []string{"12", "1,5 years", "100,000 miles", "1e-9 e5", "0\v000"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		age, err := ParseAge(text)
		if again, againErr := ParseAge(age.String()); err == nil && (againErr != nil || again != age) {
			t.Errorf("%q is %+v, but its text %q is %+v (%v)", text, age, age.String(), again, againErr)
		}
	})
}
