package cell

import (
	"fmt"
	"math"
	"strconv"
	"testing"
	"time"
)

func TestNumbersUnderEachDecimalMark(t *testing.T) {
	for text, want := range map[string]string{
		"12": "{12 12}", "-1.5": "{-1.5 NaN}", "1,5": "{NaN 1.5}", "1,234": "{1234 1.234}", "1.234": "{1.234 1234}", "0,125": "{NaN 0.125}",
		"1234,567": "{NaN 1234.567}", "1,234.5": "{1234.5 NaN}", "1.234,5": "{NaN 1234.5}", "1.234.567": "{NaN 1.234567e+06}",
		"12,34,567": "{1.234567e+06 NaN}", "1\u00a0234,5": "{NaN 1234.5}", "1,234E+03": "{NaN 1234}", "１２．５": "{12.5 NaN}", ",5": "{NaN 0.5}",
		"1,23,4": "{NaN NaN}", "10 20": "{NaN NaN}", "NaN": "{NaN NaN}", "Inf": "{NaN NaN}", "0x10": "{NaN NaN}", "1_000": "{NaN NaN}", "": "{NaN NaN}",
	} {
		if got := fmt.Sprint(ParseNumber(text)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestTextsThatAreNoDate(t *testing.T) {
	for _, text := range []string{"2026-02-30", "13/13/2026", "March 2026", "1.2.3", "12:30", "2026-01-05 25:00", "rig 1 2 2026", "0001-01-01"} {
		if d := ParseDate(text); d.Valid() {
			t.Errorf("%q was read as %v", text, d)
		}
	}
}

func FuzzNumber(f *testing.F) {
	f.Add("1.234,5 h", 0.001)
	f.Add(">412:30", 1e21)
	f.Fuzz(func(t *testing.T, text string, value float64) {
		if q := ParseQuantity(text); math.IsInf(q.Point, 0) || math.IsInf(q.Comma, 0) {
			t.Errorf("%q is %v", text, q)
		}
		if n, plain := plainNumber(text); plain && fmt.Sprint(n) != fmt.Sprint(ParseNumber(text)) {
			t.Errorf("%q is %v the quick way, but %v", text, n, ParseNumber(text))
		}
		if got := ParseNumber(strconv.FormatFloat(value, 'g', -1, 64)).Point; got != value && value-value == 0 {
			t.Errorf("%v was read back as %v", value, got)
		}
	})
}

func FuzzDate(f *testing.F) {
	f.Add("3/2/26 1:05 PM")
	f.Add("Sat, 14th Feb 2026")
	f.Fuzz(func(t *testing.T, text string) {
		if d := ParseDate(text); d.Valid() && !ParseDate(d.Value(DayFirst).Format(time.DateOnly)).Valid() {
			t.Errorf("%q was read as %v", text, d)
		}
	})
}
