// Package journal keeps finished work on disk, so that no crash loses more
// than the last few seconds of it.
//
// A journal is a folder of segments. Each process appends to a segment of its
// own, so processes on a shared disk need no coordinator. A record is one line,
//
//	CHECKSUM SERIES REPLICATE STATE PAYLOAD
//
// with tabs between the fields and a CRC-32C of the rest of the line first. A
// record is there whole or not at all: one that is torn or damaged fails its
// check and is skipped, and the next line stands on its own.
package journal

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"strconv"
)

// State says what a journal knows of a run. A higher state outranks a lower.
type State uint8

// The states of a run.
const (
	Missing State = iota
	Failed
	Done
)

var stateNames = [...]string{Failed: "failed", Done: "ok"}

// Record is the outcome of one run.
type Record struct {
	Series    string // what is replicated; no tab or newline
	Replicate int
	State     State
	Payload   []byte // no newline
}

const checksumWidth = 8

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(body []byte) (text [checksumWidth]byte) {
	var sum [4]byte
	binary.BigEndian.PutUint32(sum[:], crc32.Checksum(body, castagnoli))
	hex.Encode(text[:], sum[:])
	return text
}

func (r *Record) appendTo(lines []byte) []byte {
	start := len(lines)
	lines = append(lines, make([]byte, checksumWidth)...)
	lines = append(append(lines, '\t'), r.Series...)
	lines = strconv.AppendInt(append(lines, '\t'), int64(r.Replicate), 10)
	lines = append(append(lines, '\t'), stateNames[r.State]...)
	lines = append(append(lines, '\t'), r.Payload...)
	sum := checksum(lines[start+checksumWidth:])
	copy(lines[start:], sum[:])
	return append(lines, '\n')
}

// parse reads a line, with its newline. The payload points into the line.
func parse(line []byte) (record Record, intact bool) {
	line, whole := bytes.CutSuffix(line, []byte{'\n'})
	if !whole || len(line) <= checksumWidth || checksum(line[checksumWidth:]) != [checksumWidth]byte(line) {
		return Record{}, false
	}
	fields := bytes.SplitN(line[checksumWidth+1:], []byte{'\t'}, 4)
	if len(fields) != 4 {
		return Record{}, false
	}
	replicate, err := strconv.Atoi(string(fields[1]))
	record = Record{Series: string(fields[0]), Replicate: replicate, Payload: fields[3]}
	for _, state := range []State{Failed, Done} {
		if string(fields[2]) == stateNames[state] {
			record.State = state
		}
	}
	return record, err == nil && replicate >= 0 && record.State != Missing
}
