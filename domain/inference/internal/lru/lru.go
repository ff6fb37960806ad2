// Package lru is a cache that is bounded by the size of what it holds.
package lru

import (
	"container/list"
	"sync"
)

// Cache drops its least recently used values. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	room    int
	entries map[K]*list.Element
	recency list.List
}

type entry[K comparable, V any] struct {
	key   K
	value V
	size  int
}

// New makes a cache that holds so many bytes, or else one value.
func New[K comparable, V any](bytes int) *Cache[K, V] {
	return &Cache[K, V]{room: bytes, entries: map[K]*list.Element{}}
}

// Get finds a value.
func (c *Cache[K, V]) Get(key K) (value V, found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	element, found := c.entries[key]
	if !found {
		return value, false
	}
	c.recency.MoveToFront(element)
	return element.Value.(*entry[K, V]).value, true
}

// Put keeps a value of so many bytes, unless the key already has one.
func (c *Cache[K, V]) Put(key K, value V, bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries[key] != nil {
		return
	}
	c.entries[key] = c.recency.PushFront(&entry[K, V]{key, value, bytes})
	for c.room -= bytes; c.room < 0 && c.recency.Len() > 1; {
		oldest := c.recency.Remove(c.recency.Back()).(*entry[K, V])
		delete(c.entries, oldest.key)
		c.room += oldest.size
	}
}
