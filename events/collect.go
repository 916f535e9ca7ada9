package events

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/netpp/netpp/events/internal/stamp"
)

// collector gathers a file's events, and puts them in order. Touching fresh
// memory costs as much as parsing, so its slices become those of the log.
type collector struct {
	*reader
	source     io.Reader
	undirected bool
	listedIn   string // the file that fixed the pairs, if one did
	table      pairTable

	pairs []int32
	// The keys of the latest events' pairs wait here. Looked up together, their cache misses overlap.
	waiting []uint64
	// The two parts of each stamp. Past the end of lows they are 0, as for all whole seconds.
	highs, lows []float64
	// How far each event's line is below that of the one before, as varints, and the latest line.
	lineSteps []byte
	lastLine  int

	postponed []ambiguousTime
}

// ambiguousTime is one that can be read in two ways. It waits for the end of
// the file, by when another may have settled it.
type ambiguousTime struct {
	event int
	text  string
}

// collect reads every event.
func (c *collector) collect() error {
	if err := c.readAll(); err != nil {
		return err
	}
	for _, postponed := range c.postponed {
		at, err := c.clock.parser.Parse([]byte(postponed.text))
		if err == nil {
			err = c.set(postponed.event, at)
		}
		if err != nil {
			return c.errorAt(c.lineOf(postponed.event), err)
		}
	}
	if len(c.highs) == 0 {
		return errors.New("the file has no events (" + strings.Join(c.notes(), "; ") + ")")
	}
	return c.flush()
}

// take adds the reader's event at hand.
func (c *collector) take() error {
	at, err := c.clock.parser.Parse(c.time)
	if err != nil {
		if _, ambiguous := errors.AsType[stamp.Ambiguous](err); !ambiguous {
			return c.errorAt(c.line, c.explain(err))
		}
		c.postponed = append(c.postponed, ambiguousTime{len(c.highs), string(c.time)})
		err = c.memory.Take(ambiguousBytes+int64(len(c.time)), len(c.postponed), "times that can be read in two ways (pass --date-order or --decimal)")
	}
	if err == nil {
		err = c.add(c.ends[0], c.ends[1], at, c.line)
	}
	if err != nil {
		return c.errorAt(c.line, err)
	}
	return nil
}

func (c *collector) add(sender, receiver int32, at stamp.Stamp, line int) error {
	pair := pairKey(sender, receiver, c.undirected)
	if c.listedIn != "" && *c.table.slot(pair) == 0 {
		return fmt.Errorf("the pair %.60q, %.60q has an event but is not listed in %s; add it there, or leave out --pairs",
			c.nodes.names[sender], c.nodes.names[receiver], c.listedIn)
	}
	if len(c.highs) == cap(c.highs) {
		if err := c.grow(); err != nil {
			return err
		}
	}
	c.waiting, c.highs = append(c.waiting, pair), append(c.highs, 0)
	c.lineSteps, c.lastLine = binary.AppendUvarint(c.lineSteps, uint64(line-c.lastLine)), line
	if len(c.waiting) == 1<<12 {
		if err := c.flush(); err != nil {
			return err
		}
	}
	return c.set(len(c.highs)-1, at)
}

func (c *collector) flush() error {
	known := len(c.table.keys)
	for _, key := range c.waiting {
		c.pairs = append(c.pairs, c.table.id(key))
	}
	if slices.Contains(c.pairs[len(c.pairs)-len(c.waiting):], -1) {
		return fmt.Errorf("the file has more than the limit of %d pairs", maxPairs)
	}
	c.waiting = c.waiting[:0]
	return c.memory.Take(pairBytes*int64(len(c.table.keys)-known), len(c.table.keys), "pairs")
}

// grow makes room for as many events as the share of the file that has been
// read suggests, but leaves a quarter of the free memory for nodes and pairs.
func (c *collector) grow() error {
	const enough = 1 << 14 // events to judge from
	count, growth := len(c.highs), 2.0
	if file, ok := c.source.(*os.File); ok && count >= enough {
		info, err := file.Stat()
		if at, _ := file.Seek(0, io.SeekCurrent); err == nil && at > 0 {
			growth = 1.3 * min(max(1, float64(info.Size())/float64(at)), 256)
		}
	}
	// The workers may have read far ahead of a small count, so that at least doubles.
	room := max(count+max(count/8, min(count, 1<<20), 1<<10), int(min(growth*float64(count), 0.75*float64(c.memory.Left()/eventBytes))))
	if err := c.memory.Take(eventBytes*int64(room), count+1, "events or more"); err != nil {
		return err
	}
	c.pairs, c.highs, c.lineSteps = withRoom(c.pairs, room), withRoom(c.highs, room), withRoom(c.lineSteps, room)
	return nil
}

// withRoom copies a slice to one of the given capacity. Unlike slices.Grow it
// leaves the spare memory untouched.
func withRoom[T any](s []T, room int) []T { return append(make([]T, 0, room), s...) }

func (c *collector) set(e int, at stamp.Stamp) error {
	if c.highs[e] = at.Hi; at.Lo == 0 {
		return nil
	}
	if room := cap(c.highs); e >= len(c.lows) {
		if err := c.memory.Take(lowBytes*int64(room), len(c.highs), "events or more"); err != nil {
			return err
		}
		c.lows = withRoom(c.lows, room)[:room]
	}
	c.lows[e] = at.Lo
	return nil
}

// lineOf returns the line of an event, in time linear in its number.
func (c *collector) lineOf(e int) (line int) {
	if e == len(c.highs)-1 {
		return c.lastLine
	}
	for steps := c.lineSteps; e >= 0; e-- {
		step, width := binary.Uvarint(steps)
		line, steps = line+int(step), steps[width:]
	}
	return line
}

func (c *collector) stamp(e int) stamp.Stamp {
	if e < len(c.lows) {
		return stamp.Stamp{Hi: c.highs[e], Lo: c.lows[e]}
	}
	return stamp.Stamp{Hi: c.highs[e]}
}

// span returns the times of the first and last event. There must be one.
func (c *collector) span() (first, last stamp.Stamp) {
	first, last = c.stamp(0), c.stamp(0)
	for e := range c.highs {
		if at := c.stamp(e); at.Less(first) {
			first = at
		} else if last.Less(at) {
			last = at
		}
	}
	return first, last
}
