package memo

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkIsSharedAndOutlivesADroppedRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table := New[string, int](4)
		var calls, answered atomic.Int32
		var readers sync.WaitGroup
		for range 50 {
			readers.Go(func() {
				value, err := table.Get(t.Context(), "key", func() (int, error) {
					time.Sleep(time.Second)
					if calls.Add(1) == 1 {
						return 0, context.Canceled
					}
					return 7, nil
				})
				if err == nil && value == 7 {
					answered.Add(1)
				}
			})
		}
		readers.Wait()
		if calls.Load() != 2 || answered.Load() != 49 {
			t.Errorf("%d computations answered %d readers, want 2 and 49", calls.Load(), answered.Load())
		}
	})
}
