// Package budget counts the memory that reading a file takes, so that a file
// too large for it is refused before the process runs out.
package budget

import (
	"fmt"
	"runtime"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/internal/resources"
)

// Budget is the memory that one reading may still take. Nothing is given back
// to it: a slice that has been outgrown keeps its address space.
type Budget struct {
	limit resources.Limit
	left  int64
}

// New returns what is left of a limit beside the memory already in use.
func New(limit resources.Limit) *Budget {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return &Budget{limit, limit.Bytes - int64(stats.HeapAlloc)}
}

// Left returns the bytes that may still be taken.
func (b *Budget) Left() int64 { return b.left }

// Take charges bytes, or refuses them. The error counts what they were for, as in "5,000 nodes".
func (b *Budget) Take(bytes int64, count int, noun string) error {
	if bytes > b.left {
		return fmt.Errorf("the file is too large for the memory: reading %s %s needs more than the %s that %s allows; use a part of the file, or more memory",
			humanize.Comma(int64(count)), noun, humanize.Bytes(uint64(b.limit.Bytes)), b.limit.Source)
	}
	b.left -= bytes
	return nil
}
