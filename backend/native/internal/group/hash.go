package group

import (
	"crypto/sha256"
	"sync"
)

// hashDomain is the domain separation tag, in the form that RFC 9380 advises.
const hashDomain = "ABEC-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"

// CacheSize is how many hashes are kept, at 4.6 kB each.
const CacheSize = 1024

// cacheKey is an attribute's digest, so that long names hold no memory.
type cacheKey = [sha256.Size]byte

// cache forgets its oldest entry first. It holds nothing secret.
var cache struct {
	sync.Mutex
	tables map[cacheKey]func() *G1Table
	order  [CacheSize]cacheKey
	oldest int
}

// Hash returns the table of H(attribute), where H hashes to G1 by RFC 9380.
func Hash(attribute string) *G1Table {
	key := sha256.Sum256([]byte(attribute))
	cache.Lock()
	table, ok := cache.tables[key]
	if !ok {
		table = sync.OnceValue(func() *G1Table {
			var h G1
			h.Hash([]byte(attribute), []byte(hashDomain))
			return newTable(h)
		})
		if cache.tables == nil {
			cache.tables = map[cacheKey]func() *G1Table{}
		}
		delete(cache.tables, cache.order[cache.oldest])
		cache.tables[key], cache.order[cache.oldest] = table, key
		cache.oldest = (cache.oldest + 1) % CacheSize
	}
	cache.Unlock()
	return table()
}

// ForgetHashes empties the cache, so that a benchmark can start cold.
func ForgetHashes() {
	cache.Lock()
	defer cache.Unlock()
	clear(cache.tables)
	clear(cache.order[:])
}
