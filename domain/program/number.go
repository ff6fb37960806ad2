package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"credence/domain/estimate"
)

// Count is a whole number of things.
type Count int64

// UnmarshalJSON also takes 60.0 and 1e6, as scripts write them.
func (c *Count) UnmarshalJSON(data []byte) error {
	value, err := strconv.ParseFloat(string(data), 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) > 1e15 {
		return fmt.Errorf("must be a whole number up to %d; found %.40s", MaxCount, data)
	}
	*c = Count(value)
	return nil
}

// Range is a 5th, 50th and 95th percentile. Only an estimate's has a Unit.
type Range struct {
	Unit   estimate.Unit `json:"unit,omitempty"`
	Low    float64       `json:"low"`
	Likely float64       `json:"likely"`
	High   float64       `json:"high"`
}

// UnmarshalJSON insists on all three numbers: a low that was left out must not
// pass for a best case of zero.
func (r *Range) UnmarshalJSON(data []byte) error {
	var given struct {
		Unit              estimate.Unit
		Low, Likely, High *float64
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&given); err != nil {
		mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
		if !ok {
			name, _ := strconv.Unquote(strings.TrimPrefix(err.Error(), "json: unknown field "))
			return faultf(name, "unknown field")
		}
		switch field := strings.ToLower(mismatch.Field); field {
		case "":
			return faultf("", "must be an object with low, likely and high")
		case "unit":
			return faultf(field, "must be a text")
		default:
			return faultf(field, "must be a finite number")
		}
	}
	if missing := slices.Index([]*float64{given.Low, given.Likely, given.High}, nil); missing >= 0 {
		return faultf(rangeFields[missing], "is required")
	}
	*r = Range{Unit: given.Unit, Low: *given.Low, Likely: *given.Likely, High: *given.High}
	return nil
}

var rangeFields = [3]string{"low", "likely", "high"}

func (r Range) values() [3]float64 { return [3]float64{r.Low, r.Likely, r.High} }

// Mirrored reports whether the best case is no failures at all, so that its
// side of the range mirrors the other in logs.
func (r Range) Mirrored() bool {
	if r.Unit == estimate.Reliability {
		return r.High == 1
	}
	return r.Low == 0 && !r.Unit.HigherIsBetter()
}

func (r Range) checkOrder() error {
	switch {
	case r.Low == r.Likely && r.Likely == r.High:
		return faultf("low", "all three values are equal, which claims certainty: give a low and a high that would surprise you")
	case r.Low >= r.Likely:
		return faultf("low", "must be below the likely value (%g); found %g. Low is always the smallest number", r.Likely, r.Low)
	case r.High <= r.Likely:
		return faultf("high", "must be above the likely value (%g); found %g. High is always the largest number", r.Likely, r.High)
	}
	return nil
}

// Spread is the distribution of ln h that the range states on a scale.
func (r Range) Spread(scale estimate.Scale) (estimate.Spread, error) {
	if !slices.Contains(estimate.Units(), r.Unit) {
		return estimate.Spread{}, faultf("unit", "unknown unit %.40q; use one of %v", r.Unit, estimate.Units())
	}
	if _, err := scale.Hazard(0.5); err != nil {
		return estimate.Spread{}, faultf("unit", "%v", err)
	}
	var hazards [3]float64
	for i, value := range r.values() {
		h, err := scale.Hazard(value)
		if err != nil {
			return estimate.Spread{}, faultf(rangeFields[i], "%v", err)
		}
		if h != 0 && (h < minHazard || h > maxHazard) {
			return estimate.Spread{}, faultf(rangeFields[i], "%g is too extreme to compute with", value)
		}
		hazards[i] = h
	}
	slices.Sort(hazards[:])
	return r.spreadOf(hazards)
}

func (r Range) spreadOf(values [3]float64) (estimate.Spread, error) {
	if err := r.checkOrder(); err != nil {
		return estimate.Spread{}, err
	}
	spread, err := estimate.NewSpread(values[0], values[1], values[2])
	if err != nil {
		return spread, faultf("likely", "%v", err)
	}
	return spread, nil
}

// Uncertain is a positive number, or a Range of it: a slope or a fix factor.
type Uncertain struct {
	Value float64
	Range *Range
}

// Likely is the number, or the middle of the range.
func (u Uncertain) Likely() float64 {
	if u.Range != nil {
		return u.Range.Likely
	}
	return u.Value
}

// Spread is the distribution of the logarithm, if this is a valid range.
func (u Uncertain) Spread() (estimate.Spread, bool) {
	if u.Range == nil {
		return estimate.Spread{}, false
	}
	spread, err := u.Range.spreadOf(u.Range.values())
	return spread, err == nil
}

func (u Uncertain) check(field string, least, most float64) error {
	if u.Range == nil {
		return between(field, u.Value, least, most)
	}
	if u.Range.Unit != "" {
		return faultf(field+".unit", "only an estimate's range has a unit")
	}
	for i, value := range u.Range.values() {
		if err := between(field+"."+rangeFields[i], value, least, most); err != nil && (i > 0 || value != 0) {
			return err
		}
	}
	_, err := u.Range.spreadOf(u.Range.values())
	return within(field, err)
}

// MarshalJSON writes a number or a range.
func (u Uncertain) MarshalJSON() ([]byte, error) {
	if u.Range != nil {
		return json.Marshal(u.Range)
	}
	return json.Marshal(u.Value)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (u *Uncertain) UnmarshalJSON(data []byte) error {
	*u = Uncertain{}
	if bytes.HasPrefix(data, []byte("{")) {
		u.Range = new(Range)
		return u.Range.UnmarshalJSON(data)
	}
	if json.Unmarshal(data, &u.Value) != nil {
		return errors.New("must be a number, or an object with low, likely and high")
	}
	return nil
}
