package events

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// maxPairs is the most pairs that a file may have.
const maxPairs = math.MaxInt32

func pairKey(sender, receiver int32, undirected bool) uint64 {
	if undirected {
		sender, receiver = min(sender, receiver), max(sender, receiver)
	}
	return uint64(sender)<<32 | uint64(receiver)
}

func pairEnds(key uint64) (sender, receiver int32) { return int32(key >> 32), int32(uint32(key)) }

// pairTable numbers pairs in the order that they appear. It is a hash table
// with linear probing, because a built-in map took a third of the reading time.
type pairTable struct {
	keys  []uint64 // of each pair
	slots []int32  // 1 + a pair's number, or 0; at least half are 0
	salt  uint64   // random, so that no file is slow every time; it changes no result
	shift int
}

// slot returns where a key is, or would go.
func (t *pairTable) slot(key uint64) *int32 {
	high, low := bits.Mul64(key^t.salt, 0x9e3779b97f4a7c15)
	for at := (high ^ low) >> t.shift; ; at = (at + 1) & uint64(len(t.slots)-1) {
		if slot := &t.slots[at]; *slot == 0 || t.keys[*slot-1] == key {
			return slot
		}
	}
}

// id returns a pair's number, or −1 for a new pair beyond maxPairs.
func (t *pairTable) id(key uint64) int32 {
	if len(t.keys) >= len(t.slots)/2 {
		t.grow()
	}
	slot := t.slot(key)
	if *slot == 0 && len(t.keys) < maxPairs {
		t.keys = append(t.keys, key)
		*slot = int32(len(t.keys))
	}
	return *slot - 1
}

func (t *pairTable) grow() {
	t.slots, t.salt = make([]int32, max(1<<10, 4*len(t.slots))), rand.Uint64()
	t.shift = bits.LeadingZeros64(uint64(len(t.slots) - 1))
	for p, key := range t.keys {
		*t.slot(key) = int32(p + 1)
	}
}
