package words

import "testing"

func TestFiguresKeepTheDigitsThatMatter(t *testing.T) {
	for _, c := range [][2]string{
		{Percent(0.9), "90%"}, {Percent(0.99996), "99.996%"}, {Percent(0.2591), "25.9%"}, {Percent(1), "over 99.99999999999%"},
		{Number(1756.087), "1,756"}, {Number(-123456), "-123,456"}, {Number(0.22), "0.22"}, {Number(1.98211e-5), "1.982e-05"},
		{Count(1, "unit"), "1 unit"}, {Count(2, "success"), "2 successes"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
