package store

import (
	"context"
	"sync"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/semaphore"

	"credence/domain/inference"
)

// logCache spares replaying logs and decoding snapshots. What it holds never changes in the
// database, so an entry can be missing or old, but never wrong.
type logCache struct {
	current   *lru.Cache[int64, *Revision]
	snapshots *lru.Cache[snapshotID, *inference.Snapshot]
	items     *lru.Cache[int64, inference.Item]
	// saved holds the ids of the items in each program's last saved snapshot.
	saved *lru.Cache[int64, map[itemDigest]int64]

	watcher atomic.Pointer[func(*Revision)]

	mu    sync.Mutex
	turns map[int64]*semaphore.Weighted
}

type snapshotID struct {
	programID int64
	key       string
}

func newLogCache() *logCache {
	return &logCache{
		current:   newLRU[int64, *Revision](256),
		snapshots: newLRU[snapshotID, *inference.Snapshot](64),
		items:     newLRU[int64, inference.Item](40_000),
		saved:     newLRU[int64, map[itemDigest]int64](16),
		turns:     map[int64]*semaphore.Weighted{},
	}
}

func newLRU[K comparable, V any](size int) *lru.Cache[K, V] {
	cache, _ := lru.New[K, V](size) // only a size below 1 is refused
	return cache
}

// takeTurn lets one caller at a time replay a program. It holds up no other program, and no
// database lock.
func (c *logCache) takeTurn(ctx context.Context, programID int64) (end func(), err error) {
	c.mu.Lock()
	turn := c.turns[programID]
	if turn == nil {
		turn = semaphore.NewWeighted(1)
		c.turns[programID] = turn
	}
	c.mu.Unlock()
	return func() { turn.Release(1) }, turn.Acquire(ctx, 1)
}
