package group

import (
	"crypto/sha256"
	"sync"
	"sync/atomic"
)

// Domain is a domain separation tag, in the form that RFC 9380 advises. The
// hashes of different domains are independent.
type Domain string

// CacheSize is how many hashes are kept, at 2.3 kB each.
const CacheSize = 2048

// cacheKey has an attribute's digest, so that long names hold no memory.
type cacheKey struct {
	domain Domain
	digest [sha256.Size]byte
}

// cache forgets its oldest entry first. It holds nothing secret.
var cache struct {
	sync.Mutex
	tables map[cacheKey]func() *Table[G1]
	order  [CacheSize]cacheKey
	oldest int
}

// Hash returns the table of H(attribute), where H hashes to G1 by RFC 9380.
func (d Domain) Hash(attribute string) *Table[G1] {
	key := cacheKey{d, sha256.Sum256([]byte(attribute))}
	cache.Lock()
	table, ok := cache.tables[key]
	if !ok {
		table = sync.OnceValue(func() *Table[G1] { return hashTable([]byte(attribute), []byte(d)) })
		if cache.tables == nil {
			cache.tables = map[cacheKey]func() *Table[G1]{}
		}
		delete(cache.tables, cache.order[cache.oldest])
		cache.tables[key], cache.order[cache.oldest] = table, key
		cache.oldest = (cache.oldest + 1) % CacheSize
	}
	cache.Unlock()
	return table()
}

// Prepare starts to fill the cache for attributes on another core, while the
// caller does what cannot be split. Call wait before returning.
func (d Domain) Prepare(attributes []string) (wait func()) {
	var done sync.WaitGroup
	var stop atomic.Bool
	done.Go(func() {
		G2Generator()
		for _, attribute := range attributes[:min(len(attributes), CacheSize/2)] {
			if !stop.Load() {
				d.Hash(attribute)
			}
		}
	})
	return func() {
		stop.Store(true)
		done.Wait()
	}
}

// ForgetHashes empties the cache, so that a benchmark can start cold.
func ForgetHashes() {
	cache.Lock()
	defer cache.Unlock()
	clear(cache.tables)
	clear(cache.order[:])
}
