package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// MaxLine is the most bytes in a row, with its line end.
const MaxLine = 1 << 20

// pieceSize is the most bytes that are read at once, so that they stay in the cache.
const pieceSize = 1 << 16

var errLongLine = fmt.Errorf("the line is longer than the limit of %d bytes", MaxLine)

// Lines cuts text into blocks of whole lines, each of which ends in LF.
type Lines struct {
	in      io.Reader
	err     error  // what ended the input
	partial []byte // the start of the line after the last block
	afterCR bool
}

// Next reads a block over an old one. It waits until the block has `least` bytes
// or the input ends. A line that a failure cut short is not given.
func (l *Lines) Next(block []byte, least int) ([]byte, error) {
	block = append(block[:0], l.partial...)
	whole := 0 // the bytes up to the last line end
	for l.err == nil && whole < least {
		from := len(block)
		block = slices.Grow(block, pieceSize)
		var size int
		size, l.err = l.in.Read(block[from : from+pieceSize])
		block = block[:from+l.unifyLineEnds(block[from:from+size])]
		rest, _, ended := bytes.Cut(block[from:], []byte("\n"))
		if from+len(rest)-whole >= MaxLine {
			l.err = errLongLine
		} else if ended {
			whole = bytes.LastIndexByte(block, '\n') + 1
		}
	}
	if errors.Is(l.err, io.EOF) && whole < len(block) {
		block, whole = append(block, '\n'), len(block)+1
	}
	if l.partial = append(l.partial[:0], block[whole:]...); whole == 0 {
		return nil, l.err
	}
	return block[:whole], nil
}

// unifyLineEnds turns CR and CRLF into LF, without waiting for what follows a CR. It returns the new length.
func (l *Lines) unifyLineEnds(piece []byte) int {
	if !l.afterCR && bytes.IndexByte(piece, '\r') < 0 {
		return len(piece)
	}
	kept := 0
	for _, c := range piece {
		skip := c == '\n' && l.afterCR
		if l.afterCR = c == '\r'; l.afterCR {
			c = '\n'
		}
		if !skip {
			piece[kept] = c
			kept++
		}
	}
	return kept
}

// The rest lets other goroutines read blocks of a Text.

// NewBlock reads one block as if it were a whole file.
func NewBlock(block []byte, splitter Splitter) *Text {
	return &Text{Splitter: splitter, block: block, err: io.EOF}
}

// Divert hands over the rest of the input. The text takes its further blocks from next.
func (t *Text) Divert(next func() ([]byte, error)) *Lines {
	t.nextBlock = next
	return t.lines
}

// BetweenBlocks reports whether the next row begins a block, if there is one.
func (t *Text) BetweenBlocks() bool {
	return len(t.block) == 0 && t.line >= len(t.held) && t.err == nil
}

// Skip counts the lines of a block that was read elsewhere, and returns the number of lines before it.
func (t *Text) Skip(lines int) int {
	t.line += lines
	return t.line - lines
}
