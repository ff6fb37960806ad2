package parallel

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestEveryJobIsDoneOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		done := make([]int, n)
		if err := Do(t.Context(), n, func(i int) { done[i]++ }); err != nil || !slices.Equal(done, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d jobs were done %v times: %v", n, done, err)
		}
	}
}

func TestAPanicIsAnError(t *testing.T) {
	if err := Do(t.Context(), 100, func(int) { panic("out of range") }); err == nil || !strings.Contains(err.Error(), "out of range") {
		t.Errorf("got %v", err)
	}
}

func TestNoJobStartsOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Do(ctx, 100, func(i int) { t.Errorf("job %d started", i) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
