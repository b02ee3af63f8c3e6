package study

import (
	"container/list"
	"sync"
)

// cache bounds the bytes that all tables keep, by forgetting the least recently used answers.
type cache struct {
	// lock also guards the tables and their entries.
	lock        sync.Mutex
	limit, used int
	// recent holds a kept value for each answer, the latest used first.
	recent *list.List
}

type kept struct {
	size   int
	forget func()
}

func newCache(limit int) *cache {
	return &cache{limit: limit, recent: list.New()}
}

// keep accounts for a new answer. One that alone exceeds the limit is forgotten at once, and
// displaces nothing. The lock must be held.
func (c *cache) keep(size int, forget func()) *list.Element {
	if size > c.limit {
		forget()
		return nil
	}
	c.used += size
	for c.used > c.limit {
		oldest, _ := c.recent.Remove(c.recent.Back()).(kept)
		c.used -= oldest.size
		oldest.forget()
	}
	return c.recent.PushFront(kept{size, forget})
}
