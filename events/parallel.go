package events

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
	"github.com/netpp/netpp/internal/resources"
)

// A large text file is read by a pipeline. One goroutine cuts it into blocks of
// lines, workers split the blocks and parse their times, and the collector
// numbers the nodes and pairs in the order of the file.
//
// A worker knows nothing of the lines before its block, so its result is only a
// guess. The collector takes it if the block began between two rows, had no
// fault, and taught the parser of times nothing. Otherwise the collector reads
// that block itself. So events, notes and errors are those of a single reader.

// maxWorkers is about as many as the collector can keep up with.
const maxWorkers = 8

// These are variables so that tests can change them.
var (
	cpus       = resources.CPUs
	blockBytes = 1 << 16
)

// block is some whole lines, and what a worker made of them.
type block struct {
	text []byte
	err  error // what ended the input, in place of text
	done chan struct{}

	parser stamp.Parser // what the worker knew of the times
	sound  bool         // it found no fault, and learnt nothing
	events []parsedEvent
	names  []byte // of each event's sender and receiver, end to end
	lines  int
	counts [rowSorts]rowCount
	listed int
}

type parsedEvent struct {
	at               stamp.Stamp
	sender, receiver int32 // the lengths of their names
	line             int32 // within the block
}

// parse is a worker's job. The filter has the settings of the file, and no state.
func (b *block) parse(filter rowFilter, text *rows.Text, parser stamp.Parser) {
	b.parser, b.sound, b.lines = parser, false, bytes.Count(b.text, []byte("\n"))
	b.events, b.names = slices.Grow(b.events[:0], min(b.lines, len(b.text)/len("1 2 3\n"))), slices.Grow(b.names[:0], len(b.text))
	filter.rows = text
	err := filter.advance()
	for ; err == nil; err = filter.advance() {
		at, err := parser.Parse(filter.time)
		if err != nil || len(b.names) > 4*rows.MaxLine { // lists can repeat a long sender
			return
		}
		b.events = append(b.events, parsedEvent{at, int32(len(filter.sender)), int32(len(filter.receiver)), int32(filter.line)})
		b.names = append(append(b.names, filter.sender...), filter.receiver...)
	}
	b.sound = errors.Is(err, io.EOF) && parser == b.parser
	b.counts, b.listed = filter.counts, filter.listed
}

// pipeline gives the blocks of a text in order, each once a worker has parsed it.
type pipeline struct {
	free, ordered chan *block
	stop          chan struct{}
	group         sync.WaitGroup
	parser        atomic.Pointer[stamp.Parser] // the latest that the collector has

	ahead *block // the next, if it has been waited for
	taken *block // the last, which the collector may still be reading
}

func startPipeline(c *collector, text *rows.Text, workers int) *pipeline {
	blocks := 4 * workers
	p := &pipeline{free: make(chan *block, blocks), ordered: make(chan *block, blocks), stop: make(chan struct{})}
	p.parser.Store(new(c.clock.parser))
	for range blocks {
		p.free <- &block{done: make(chan struct{}, 1)}
	}
	jobs := make(chan *block, blocks)
	filter := rowFilter{layout: c.layout, bipartite: c.bipartite, splitReceivers: c.splitReceivers}
	for range workers {
		p.group.Go(func() {
			for b := range jobs {
				b.parse(filter, rows.NewBlock(b.text, c.layout.Splitter()), *p.parser.Load())
				b.done <- struct{}{}
			}
		})
	}
	lines := text.Divert(func() ([]byte, error) {
		b := p.take()
		return b.text, b.err
	})
	p.group.Go(func() {
		defer close(jobs)
		for err := error(nil); err == nil; {
			select {
			case <-p.stop:
				return
			case b := <-p.free:
				b.text, err = lines.Next(b.text, blockBytes)
				b.err = err
				jobs <- b
				p.ordered <- b
			}
		}
	})
	return p
}

func (p *pipeline) close() {
	close(p.stop)
	p.group.Wait()
}

// peek waits for the next block.
func (p *pipeline) peek() *block {
	if p.ahead == nil {
		p.ahead = <-p.ordered
		<-p.ahead.done
	}
	return p.ahead
}

// take uses up the next block. It stays valid until the next call.
func (p *pipeline) take() *block {
	if p.taken != nil {
		p.free <- p.taken
	}
	p.taken, p.ahead = p.peek(), nil
	return p.taken
}

// readAll takes every event: from the workers where it can, and otherwise one by one.
func (c *collector) readAll() error {
	text, _ := c.rows.(*rows.Text)
	workers := min(cpus(), maxWorkers)
	var p *pipeline
	for {
		if workers > 1 && text != nil && text.BetweenBlocks() && len(c.pending) == 0 {
			if p == nil {
				p = startPipeline(c, text, workers)
				defer p.close()
			}
			if *p.parser.Load() != c.clock.parser {
				p.parser.Store(new(c.clock.parser))
			}
			if b := p.peek(); b.err == nil && b.sound && b.parser == c.clock.parser {
				if err := c.merge(p.take(), text.Skip(b.lines)); err != nil {
					return err
				}
				continue
			}
		}
		if !c.next() {
			return c.err
		}
		if err := c.take(); err != nil {
			return err
		}
	}
}

// merge adds a worker's events, from a block with so many lines above it.
func (c *collector) merge(b *block, above int) error {
	names := b.names
	for _, e := range b.events {
		line := above + int(e.line)
		sender, receiver, err := c.nodes.pair(names[:e.sender], names[e.sender:e.sender+e.receiver])
		if err == nil {
			err = c.add(sender, receiver, e.at, line)
		}
		if err != nil {
			return c.errorAt(line, err)
		}
		names = names[e.sender+e.receiver:]
	}
	for sort, more := range b.counts {
		own := &c.counts[sort]
		if own.count == 0 {
			own.line = above + more.line
		}
		own.count += more.count
	}
	c.listed += b.listed
	return nil
}
