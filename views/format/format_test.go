package format

import (
	"math"
	"testing"
	"time"
)

func TestFormats(t *testing.T) {
	for _, test := range [][2]string{
		{Reliability(0.976), "0.976"}, {Reliability(0.9989), "0.9989"}, {Reliability(0.99996), "0.999960"},
		{Reliability(0.999), "0.9990"}, {Reliability(0.5), "0.500"}, {Reliability(1), "1.000"},
		{Reliability(1 - 1e-14), ">0.99999999999"}, {Reliability(0.00004), "0.000040"}, {Reliability(3e-40), "3e-40"},
		{Percent(0.9), "90%"}, {Percent(0.99996), "99.996%"}, {Percent(0.1234), "12.3%"}, {Percent(0.0004), "0.04%"}, {Percent(0), "0%"},
		{Chance(0.724), "72%"}, {Chance(0.996), ">99%"}, {Chance(0.004), "<1%"},
		{Number(12345.6), "12,346"}, {Number(-123456), "-123,456"}, {Number(0.012345), "0.0123"}, {Number(999.7), "1,000"},
		{Number(1.5e21), "1.5e21"}, {Number(100), "100"},
		{Plural(1, "unit", "units"), "1 unit"}, {Plural(1200, "unit", "units"), "1,200 units"},
		{Date(time.Date(2026, 2, 3, 0, 0, 0, 0, time.UTC)), "3 Feb 2026"}, {Date(time.Time{}), Missing},
		{Reliability(math.NaN()), Missing}, {Percent(math.NaN()), Missing}, {Chance(math.NaN()), Missing}, {Number(math.Inf(1)), Missing},
	} {
		if test[0] != test[1] {
			t.Errorf("got %s, want %s", test[0], test[1])
		}
	}
}
