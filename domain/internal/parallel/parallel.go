// Package parallel spreads a calculation over the cores.
package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Do does n jobs on every core. It starts no job once ctx is done, and
// hands a panic to the caller as an error, so that a server outlives it.
func Do(ctx context.Context, n int, job func(i int)) error {
	var next atomic.Int64
	work := func() (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("a calculation failed: %v\n%s", cause, debug.Stack())
			}
		}()
		for i := next.Add(1) - 1; i < int64(n) && ctx.Err() == nil; i = next.Add(1) - 1 {
			job(int(i))
		}
		return nil
	}
	var others errgroup.Group
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	if err := errors.Join(work(), others.Wait()); err != nil {
		return err
	}
	return ctx.Err()
}
