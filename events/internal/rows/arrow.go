package rows

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/netpp/netpp/events/internal/budget"
)

func openArrowStream(in *Input, c *content) (_ Reader, err error) {
	defer blameDamage("Arrow", &err)
	schema, err := readMetadata(c.Reader)
	if err != nil {
		return nil, fmt.Errorf("it has no schema: %w", err)
	}
	return newArrowTable(schema, func() (io.Reader, error) { return c.Reader, nil }, c.file != nil, in.memory), nil
}

// openArrowFile follows the file's footer, which holds the schema and says where each message is.
func openArrowFile(in *Input, c *content) (_ Reader, err error) {
	file, err := in.randomAccess(c)
	if err != nil {
		return nil, err
	}
	defer blameDamage("Arrow", &err)
	from := func(offset int64) io.Reader { return io.NewSectionReader(file, offset, file.Size()-offset) }
	var tail [4 + len("ARROW1")]byte
	end := file.Size() - int64(len(tail))
	readFull(from(max(0, end)), tail[:])
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != "ARROW1" || size > min(end, maxMetadata) {
		return nil, errors.New("it has no footer")
	}
	raw := make([]byte, size)
	readFull(from(end-size), raw)
	const blockSize = 24 // a message's offset, and two lengths
	footer := rootTable(raw)
	blocks := slices.Concat(footer.vector(footerDictionaries, blockSize), footer.vector(footerBatches, blockSize))
	next := func() (io.Reader, error) {
		if len(blocks) == 0 {
			return nil, io.EOF
		}
		offset := int64(binary.LittleEndian.Uint64(blocks))
		blocks = blocks[blockSize:]
		var word [4]byte
		if readFull(from(offset), word[:]); word == [4]byte{} { // which would pass for the end
			return nil, errors.New("a batch is missing")
		}
		return from(offset), nil
	}
	return newArrowTable(schemaMessage(footer), next, true, in.memory), nil
}

func newArrowTable(schema []byte, next func() (io.Reader, error), whole bool, memory *budget.Budget) *Table {
	messages := &projection{next: next, schema: schema, allocator: &allocator{memory: memory}}
	t := &Table{records: &arrowBatches{messages: messages, whole: whole}, Names: []string{}, Durations: map[string]bool{}}
	for _, field := range rootTable(schema).table(messageHeader).tables(schemaFields) {
		kind := field.byteAt(fieldKind)
		t.Names, t.Durations[field.name()] = append(t.Names, field.name()), kind == kindDuration || kind == kindInterval
	}
	return t
}

// arrowBatches reads Arrow IPC, a batch at a time.
type arrowBatches struct {
	messages *projection
	whole    bool // all of the input is there
	reader   *ipc.Reader
	targets  []int  // the table's column for each of a batch's
	uuids    []bool // of a batch's columns
	batch    arrow.Record
	at       int // the next row of batch
}

func (a *arrowBatches) ready() bool { return a.whole || a.inBatch() }

func (a *arrowBatches) inBatch() bool { return a.batch != nil && a.at < int(a.batch.NumRows()) }

func (a *arrowBatches) begin(t *Table) (err error) {
	a.messages.choose(t)
	if a.reader, err = ipc.NewReaderFromMessageReader(a.messages, ipc.WithAllocator(a.messages.allocator)); err != nil {
		if strings.Contains(err.Error(), "not implemented") || strings.Contains(err.Error(), "not supported") {
			err = explained{fmt.Errorf("a column has an Arrow type that is not supported (%w); save it as text or as 64-bit numbers", err)}
		}
		return err
	}
	for c := range t.Names {
		if t.wants(c) {
			extension, _ := a.reader.Schema().Field(len(a.targets)).Metadata.GetValue(ipc.ExtensionTypeKeyName)
			a.targets, a.uuids = append(a.targets, c), append(a.uuids, extension == "arrow.uuid")
		}
	}
	return nil
}

func (a *arrowBatches) next(t *Table) (err error) {
	defer blameDamage("Arrow", &err)
	if a.reader == nil {
		if err := a.begin(t); err != nil {
			return err
		}
	}
	for ; !a.inBatch(); a.at = 0 {
		if a.batch, err = a.reader.Read(); err != nil {
			return cmp.Or(a.messages.allocator.refusal, err)
		}
	}
	for i, c := range a.targets {
		if t.wants(c) {
			text := t.field(c)
			*text = appendArrow(*text, a.batch.Column(i), a.at, a.uuids[i])
		}
	}
	a.at++
	return nil
}

// appendArrow appends a value as text. Null is blank.
func appendArrow(text []byte, column arrow.Array, i int, uuid bool) []byte {
	if column.DataType().ID() == arrow.NULL || column.IsNull(i) {
		return text
	}
	switch column := column.(type) {
	case *array.Dictionary:
		return appendArrow(text, column.Dictionary(), column.GetValueIndex(i), uuid)
	case *array.Int32:
		return strconv.AppendInt(text, int64(column.Value(i)), 10)
	case *array.Int64:
		return strconv.AppendInt(text, column.Value(i), 10)
	case *array.Float32:
		return appendFloat(text, float64(column.Value(i)))
	case *array.Float64:
		return appendFloat(text, column.Value(i))
	case *array.Decimal128:
		return appendDecimal(text, column.Value(i).BigInt().String(), int(column.DataType().(*arrow.Decimal128Type).Scale))
	case *array.Timestamp:
		kind := column.DataType().(*arrow.TimestampType)
		return appendInstant(text, column.Value(i).ToTime(kind.Unit), kind.TimeZone != "")
	case *array.Duration:
		return appendDuration(text, int64(column.Value(i)), 3*int(column.DataType().(*arrow.DurationType).Unit))
	case *array.MonthDayNanoInterval:
		interval := column.Value(i)
		return appendInterval(text, int64(interval.Months), int64(interval.Days), interval.Nanoseconds)
	case *array.FixedSizeBinary:
		return appendFixed(text, column.Value(i), uuid)
	case interface{ Value(int) []byte }:
		return append(text, column.Value(i)...)
	case array.ListLike:
		from, to := column.ValueOffsets(i)
		if to-from > MaxLine {
			panic(explained{fmt.Errorf("a list is longer than the limit of %d bytes", MaxLine)})
		}
		for ; from < to; from++ {
			text = appendItem(text, appendArrow(nil, column.ListValues(), int(from), false))
		}
		return text
	}
	return append(text, column.ValueStr(i)...)
}
