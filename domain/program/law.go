package program

import (
	"fmt"
	"slices"
	"strings"
)

// The limits on stress.
const (
	// MaxStresses bounds the laws of a mode, and the conditions of a test or a row.
	MaxStresses = 8
	// MaxLevels bounds the different sets of conditions in one test.
	MaxLevels = 200

	minExponent, maxExponent         = 1e-9, 1e3
	minAcceleration, maxAcceleration = 1e-6, 1e9
	maxStress                        = 1e15
)

// Stress names what a test turns up: "temperature", "voltage".
type Stress string

// Is compares names without regard to case or to spaces at either end.
func (s Stress) Is(other Stress) bool {
	return strings.EqualFold(strings.TrimSpace(string(s)), strings.TrimSpace(string(other)))
}

// Law says how one stress speeds up the ageing of a mode.
type Law struct {
	Stress Stress  `json:"stress"`
	Kind   LawKind `json:"law"`
	// Use is the stress in use, in °C for Arrhenius. It is required: 0 °C must be meant.
	Use      *float64   `json:"use"`
	Exponent *Uncertain `json:"exponent"`
}

// Lever is the logarithm of the law's factor under some conditions, for an exponent of 1.
// It is 0 where they do not state its stress.
func (l Law) Lever(conditions Conditions) float64 {
	if value, stated := conditions.Of(l.Stress); stated {
		return l.Kind.LogFactor(*l.Use, value)
	}
	return 0
}

// Laws are the laws of one mode, at most one for each stress. Their factors multiply.
type Laws []Law

// All lists the laws; a nil pointer has none.
func (l *Laws) All() []Law { return valueOr(l, nil) }

// For finds the law of a stress.
func (l *Laws) For(stress Stress) (Law, bool) {
	if i := slices.IndexFunc(l.All(), func(law Law) bool { return law.Stress.Is(stress) }); i >= 0 {
		return l.All()[i], true
	}
	return Law{}, false
}

func (m Mode) checkLaws() error {
	laws := m.Laws.All()
	switch {
	case len(laws) > 0 && m.Kind == Demand:
		return faultf("laws", "a demand mode does not depend on age, so no stress can speed it up")
	case len(laws) > MaxStresses:
		return faultf("laws", "a mode has at most %d laws", MaxStresses)
	}
	for i, law := range laws {
		err := law.check()
		if _, twice := new(Laws(laws[:i])).For(law.Stress); err == nil && twice {
			err = faultf("stress", "the mode already has a law for %q", law.Stress)
		}
		if err != nil {
			return within(fmt.Sprintf("laws[%d]", i), err)
		}
	}
	return nil
}

func (l Law) check() error {
	switch err := requiredText("stress", string(l.Stress), maxIDLength); {
	case err != nil:
		return err
	case !slices.Contains(LawKinds(), l.Kind):
		return faultf("law", "must be arrhenius, power or exponential; found %.40q", l.Kind)
	case l.Use == nil:
		return faultf("use", "is required: the stress in normal use")
	case l.Exponent == nil:
		return faultf("exponent", "is required")
	}
	if err := l.Kind.CheckStress(*l.Use); err != nil {
		return faultf("use", "%v", err)
	}
	return firstFault(between("use", *l.Use, -maxStress, maxStress), l.Exponent.check("exponent", minExponent, maxExponent))
}

// checkConditions refuses a stress that one of a mode's laws cannot take.
func (l *Laws) checkConditions(conditions Conditions) (Stress, error) {
	for _, law := range l.All() {
		if value, stated := conditions.Of(law.Stress); stated {
			if err := law.Kind.CheckStress(value); err != nil {
				return law.Stress, err
			}
		}
	}
	return "", nil
}

// checkLawsAgainstTests refuses new laws that cannot read an earlier test of the mode.
func (r *replay) checkLawsAgainstTests(mode *ModeState) error {
	for _, trial := range r.trials {
		for _, environment := range trial.environments {
			stress, err := mode.Laws.checkConditions(environment.Conditions)
			if err != nil && trial.Block.HasMode(func(m *ModeState) bool { return m.Parameter == mode.Parameter }) {
				return faultf("edit.laws", "the law for %q cannot read the test of %s: %v", stress, trial.Event.Date, err)
			}
		}
	}
	return nil
}
