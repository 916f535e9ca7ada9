package live

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/netpp/netpp/internal/usage"
)

// inputState is what [Run] keeps of its input in a checkpoint.
type inputState struct {
	Settings map[string]string // those that give the times their meaning
	Origin   string
	First    arrival
	Taken    digest
	// Cautions name the first and the latest event by their lines.
	FirstLine, LatestLine int
	FirstTime             float64
}

// digest is the number of rows and their checksum.
type digest struct {
	Rows int64
	Sum  uint32
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// add takes a row. It returns the scratch memory for use again.
func (t *digest) add(row arrival, scratch []byte) []byte {
	scratch = append(append(append(scratch[:0], row.Sender...), 0), row.Receiver...)
	scratch = binary.LittleEndian.AppendUint64(scratch, math.Float64bits(row.Time))
	t.Rows, t.Sum = t.Rows+1, crc32.Update(t.Sum, castagnoli, scratch)
	return scratch
}

// resumption finds where new rows begin in the input of a restarted stream.
// The first row tells which of three cases it is:
//
//   - It is the first row that the stream ever took. The input is replayed: as
//     many rows are skipped as were taken, and they must be the same ones.
//   - It is earlier than the latest event taken. The input may overlap: rows are
//     skipped while they are before the open window or match one of its events.
//   - Otherwise every row is new.
type resumption struct {
	stream  *Stream
	skipped digest
	replay  bool
	unseen  map[arrival]int // the open window's events that an overlap has not shown yet
	early   []arrival       // rows before the open window; they are late if no overlap follows
	scratch []byte
	done    bool
}

// maxEarly bounds the memory of an overlap. More early rows in a run are not stragglers.
const maxEarly = 1 << 16

// filter takes the next row, and returns the rows that turn out to be new.
func (r *resumption) filter(row arrival) ([]arrival, error) {
	s := r.stream
	if r.skipped.Rows == 0 {
		if r.replay = row == s.input.First; !r.replay && row.Time < s.at.Latest {
			r.unseen = map[arrival]int{}
			for _, e := range s.at.Pending {
				r.unseen[e]++
			}
		}
	}
	switch {
	case r.replay:
		r.scratch = r.skipped.add(row, r.scratch)
		if r.done = r.skipped.Rows == s.input.Taken.Rows; r.done && r.skipped != s.input.Taken {
			return nil, usage.Errorf("the input starts as the checkpoint's did, but its first %d events are not the same ones", r.skipped.Rows)
		}
	case r.unseen[row] > 0:
		r.unseen[row]--
		r.skipped.Rows++
		r.early = nil
	case r.unseen != nil && row.Time < s.start(s.at.Open):
		if r.skipped.Rows++; len(r.early) < maxEarly {
			r.early = append(r.early, row)
		}
	default:
		return append(r.end(), row), nil
	}
	return nil, nil
}

// end stops looking, and returns the rows that were held back and are new.
func (r *resumption) end() []arrival {
	r.done = true
	if len(r.early) == maxEarly {
		return nil
	}
	r.skipped.Rows -= int64(len(r.early))
	return r.early
}
