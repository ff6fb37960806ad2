package planning

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestEveryExampleHasAFullAnswer(t *testing.T) {
	for _, method := range Calculators() {
		for _, example := range method.Examples {
			result, err := method.Run(example.Inputs)
			if err != nil {
				t.Fatalf("%s, %s: %v", method.Name, example.Title, err)
			}
			if r := result.Explain(); r.Answer == "" || len(r.Figures) == 0 || len(r.Charts) == 0 {
				t.Errorf("%s, %s: incomplete report %+v", method.Name, example.Title, r)
			}
		}
		if _, err := method.Run(Inputs{}); err == nil {
			t.Errorf("%s answers with no inputs", method.Name)
		}
	}
}

func TestRefusalsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range [][2]string{
		{"success-run units=3 failures=5 confidence=0.9", "failures: there are more failures (5) than units (3)"},
		{"success-run reliability=1 confidence=0.9", "reliability: must be above 0 and below 1"},
		{"success-run reliability=0.9 confidence=90", "confidence: must be above 0 and below 1 (write 0.9 or 90%)"},
		{"success-run reliability=NaN confidence=0.9", `reliability: "NaN" is not a number`},
		{"success-run units=2.5 confidence=0.9", "units: must be a whole number"},
		{"success-run units=1,500 confidence=0.9", "can be read in two ways"},
		{"success-run reliability=0.7 confidence=0.9 minimum=0.8", "minimum: must be below"},
		{"success-run reliability=0.9 confidence=0.9 units=5", "exactly two"},
		{"success-run reliability=0.99999999999999 confidence=0.9", "no test of up to 1e12 units"},
		{"success-run reliability=0.9 confidence=0.9 life-ratio=2", "slope: is needed"},
		{"success-run reliabilty=0.9", `no input "reliabilty"`},
		{"test-time prior-failures=0 prior-time=0 mtbf=5 confidence=0.9", "prior-failures: with no failures"},
		{"pseudo-test prior-failures=1 units=5", "either pseudo successes"},
		{"pseudo-test prior-failures=1 prior-time=5 units=5", "age: is needed"},
		{"hypothesis reliability=0.8 fallback=0.9 confidence=0.9 prior=0.5", "fallback: must be below"},
		{"hypothesis" + paperMandate, "prior: is needed"},
		{paperLoads + "counts=9,16", "no interval meets the mandate"},
		{paperLoads + "loads=5,6", "take at least 4"},
		{paperLoads + "prior=0.9999 loads=5,6", "prior: is so strong"},
		{paperLoads + "counts=1,x", `counts: value 2: "x" is not a number`},
		{"life-goal goal=5 lives=7,7", "lives: a slope cannot be fitted"},
		{"life-goal goal=5 survivors=7,8", "success run"},
		{"life-goal goal=5 lives=1,000,2,500", "may be part of a number"},
		{"life-goal goal=5 lives=1,5;2,5", "may be part of a number"},
		{fiveLives + "slope=2", "slope: is fitted from"},
		{container + "survive5=140", "survive5: must be above"},
		{container + "halved=100", "halved: must be above"},
		{container + "survive95=50 survive5=5000 halved=100.01", "no best stress"},
		{eightFailures + "end=400", "end: is before the failure at 410"},
		{"crow-amsaa times=5", "times: no trend"},
		{"crow-amsaa ends=1,2 counts=4,0", "counts: no trend"},
		{"crow-amsaa ends=2,1 counts=4,3", "ends: must rise"},
		{"crow-amsaa times=" + strings.Repeat("1,", maxListLen+1), "more than 10,000 values"},
	} {
		if _, err := run(t, c[0]); !errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	for _, text := range []string{"0.9", "90%", "0,9", "0,900", ".9", "9e-1"} {
		solve(t, "success-run confidence=0.9 reliability=%s", text).near("units", 21, 0)
	}
	for _, text := range []string{"1,2.5,30", "1, 2.5, 30,", "1;2.5;30", "1\r\n2.5\r\n\r\n30\r\n", "1\t2.5\u00a030"} {
		if got, err := (Field{List: true, span: positive}).parse(text); err != nil || !slices.Equal(got, []float64{1, 2.5, 30}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,750\n3,100", "1750, 10,600", "1 750; 3 100", "1\u202f750\n3\u202f100"} {
		if got, err := (Field{List: true, span: positive}).parse(text); err == nil {
			t.Errorf("%q is ambiguous, but was read as %v", text, got)
		}
	}
}

// wildNumber favours the ends of a field's span, and now and then steps outside it.
func wildNumber(random *rand.Rand, s span) float64 {
	var x float64
	switch random.IntN(8) {
	case 0:
		x = s.low
	case 1:
		x = s.high
	case 2:
		x = s.high * (1 - math.Pow(10, -15*random.Float64()))
	case 3, 4:
		x = s.high * math.Pow(max(s.low, 1e-3)/s.high, random.Float64())
	case 5:
		x = random.NormFloat64() * 100
	default:
		x = random.Float64() * min(s.high, 30)
	}
	if s.whole {
		return math.Round(x)
	}
	return x
}

func wildInputs(random *rand.Rand, method Calculator) Inputs {
	in := maps.Clone(method.Examples[random.IntN(len(method.Examples))].Inputs)
	for _, field := range method.Fields {
		old, given := in[field.Name]
		if given && random.IntN(2) == 0 || !given && random.IntN(5) > 0 {
			continue
		}
		xs := make([]float64, 1+strings.Count(old, ","))
		if field.List && random.IntN(2) == 0 {
			xs = make([]float64, 1+random.IntN(4))
		}
		for i := range xs {
			xs[i] = wildNumber(random, field.span)
		}
		if field.Name == "ends" {
			slices.Sort(xs)
		}
		in[field.Name] = ""
		for _, x := range xs[:len(xs)-random.IntN(10)/9] {
			in[field.Name] += strconv.FormatFloat(x, 'g', -1, 64) + " "
		}
	}
	return in
}

func TestWildInputsGetAnAnswerOrARefusal(t *testing.T) {
	broken := regexp.MustCompile(`NaN|Inf\b|%!`)
	for _, method := range Calculators() {
		random := rand.New(rand.NewPCG(1, 2))
		answered := 0
		for tries := 0; answered < 150; tries++ {
			if tries > 10000 {
				t.Fatalf("%s answered only %d times", method.Name, answered)
			}
			in := wildInputs(random, method)
			result, err := method.Run(in)
			if err != nil {
				if !errors.As(err, new(Refusal)) || broken.MatchString(err.Error()) {
					t.Errorf("%s %v: %v", method.Name, in, err)
				}
				continue
			}
			answered++
			if text := fmt.Sprint(result.Explain()); broken.MatchString(text) {
				t.Errorf("%s %v: %s in the report", method.Name, in, broken.FindString(text))
			}
		}
	}
}
