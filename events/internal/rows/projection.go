package rows

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/netpp/netpp/events/internal/budget"
)

// continuation begins each message of Arrow IPC.
const continuation = "\xff\xff\xff\xff"

// maxMetadata is the most bytes in the description of an Arrow schema or batch.
const maxMetadata = 64 << 20

// projection gives the Arrow library the messages of a stream with only the
// wanted columns in them, because the library itself decodes every column.
type projection struct {
	// next returns the input at its next message, or io.EOF.
	next      func() (io.Reader, error)
	allocator *allocator

	schema  []byte // until it has been given
	columns []extent
	wanted  []bool
	// dictionaries holds the ids of those that wanted columns use.
	dictionaries []int64
}

// extent is what a field and its children take up in each batch.
type extent struct {
	nodes, buffers int
	views          int // the fields among them that have a varying number of further buffers
	dictionaries   []int64
}

// add counts a field. It uses up the given number of fields, which a sound schema cannot exceed.
func (e *extent) add(field flatTable, depth int, fields *int) {
	if *fields--; *fields < 0 || depth > maxDepth {
		panic("its fields are nested too deeply")
	}
	field.vector(fieldMetadata, 4) // the library allocates for its length unchecked
	e.nodes++
	kind := int(field.byteAt(fieldKind))
	switch {
	case field.has(fieldDictionary): // the batch has the indexes alone
		var values extent
		for _, child := range field.tables(fieldChildren) {
			values.add(child, depth+1, fields)
		}
		e.buffers += 2
		e.dictionaries = append(append(e.dictionaries, values.dictionaries...), field.table(fieldDictionary).int64At(dictionaryID))
		return
	case kind >= len(buffersOfKind):
		panic(explained{fmt.Errorf("column %.60q has an Arrow type that is not supported; save the table without it", field.name())})
	case kind == kindUnion: // a dense one has offsets
		field.table(fieldType).vector(unionTypes, 4)
		e.buffers += int(field.table(fieldType).int16At(typeMode, 0))
	case kind == kindBinaryView || kind == kindStringView:
		e.views++
	}
	e.buffers += buffersOfKind[kind]
	for _, child := range field.tables(fieldChildren) {
		e.add(child, depth+1, fields)
	}
}

// choose cuts the schema down to the columns that a table wants.
func (p *projection) choose(t *Table) {
	schema, most := rootTable(p.schema).table(messageHeader), len(p.schema)/4
	schema.vector(schemaMetadata, 4) // the library allocates for its length unchecked
	var kept []flatTable
	for c, field := range schema.tables(schemaFields) {
		var column extent
		column.add(field, 0, &most)
		if p.columns, p.wanted = append(p.columns, column), append(p.wanted, t.wants(c)); t.wants(c) {
			kept, p.dictionaries = append(kept, field), append(p.dictionaries, column.dictionaries...)
		}
	}
	schema.setTables(schemaFields, kept)
}

// Retain and Release are part of ipc.MessageReader.
func (p *projection) Retain()  {}
func (p *projection) Release() {}

// Message implements ipc.MessageReader.
func (p *projection) Message() (_ *ipc.Message, err error) {
	defer blameDamage("Arrow", &err)
	metadata, body := p.schema, []byte(nil)
	for p.schema = nil; metadata == nil; {
		r, err := p.next()
		if err == nil {
			metadata, err = readMetadata(r)
		}
		if err != nil {
			return nil, err
		}
		p.allocator.used = 0
		message := rootTable(metadata)
		size, header := message.int64At(messageBodyLength), message.table(messageHeader)
		switch kind := ipc.MessageType(message.byteAt(messageType)); {
		case kind == ipc.MessageRecordBatch:
			body = p.readBody(r, size, p.project(header))
		case kind == ipc.MessageDictionaryBatch && !slices.Contains(p.dictionaries, header.int64At(dictionaryID)):
			skip(r, size)
			metadata = nil
		default:
			body = p.allocator.Allocate(int(size))
			readFull(r, body)
		}
	}
	return ipc.NewMessage(memory.NewBufferBytes(metadata), memory.NewBufferBytes(body)), nil
}

// Each node and buffer of a batch is two 64-bit numbers; a buffer's are its offset and length.
const itemSize = 16

// project cuts a batch's description down to the wanted columns, and returns its list of buffers.
func (p *projection) project(batch flatTable) []byte {
	nodes, buffers, counts := batch.vector(batchNodes, itemSize), batch.vector(batchBuffers, itemSize), batch.vector(batchVariadicCounts, 8)
	var keptNodes, keptBuffers, keptCounts []byte
	for c, column := range p.columns {
		n, b, v := itemSize*column.nodes, itemSize*column.buffers, 8*column.views
		for count := range slices.Chunk(counts[:v], 8) {
			b += itemSize * int(binary.LittleEndian.Uint64(count))
		}
		if p.wanted[c] {
			keptNodes, keptBuffers, keptCounts = append(keptNodes, nodes[:n]...), append(keptBuffers, buffers[:b]...), append(keptCounts, counts[:v]...)
		}
		nodes, buffers, counts = nodes[n:], buffers[b:], counts[v:]
	}
	batch.setVector(batchNodes, itemSize, keptNodes)
	batch.setVector(batchBuffers, itemSize, keptBuffers)
	batch.setVector(batchVariadicCounts, 8, keptCounts)
	return batch.vector(batchBuffers, itemSize)
}

// readBody reads the listed buffers end to end, skips the rest, and lists where they have gone.
func (p *projection) readBody(r io.Reader, size int64, buffers []byte) []byte {
	number := func(b []byte) int64 { return int64(binary.LittleEndian.Uint64(b)) }
	var total, at int64
	for buffer := range slices.Chunk(buffers, itemSize) {
		total += number(buffer[8:])
	}
	body, filled := p.allocator.Allocate(int(total)), int64(0)
	for buffer := range slices.Chunk(buffers, itemSize) {
		if offset, length := number(buffer), number(buffer[8:]); length != 0 {
			skip(r, offset-at)
			readFull(r, body[filled:filled+length])
			binary.LittleEndian.PutUint64(buffer, uint64(filled))
			at, filled = offset+length, filled+length
		}
	}
	skip(r, size-at)
	return body
}

// readMetadata returns the description that begins a message, or io.EOF at the end of a stream.
func readMetadata(r io.Reader) ([]byte, error) {
	var word [4]byte
	if _, err := io.ReadFull(r, word[:]); err != nil {
		return nil, err
	}
	if string(word[:]) == continuation {
		readFull(r, word[:])
	}
	size := binary.LittleEndian.Uint32(word[:])
	if size == 0 {
		return nil, io.EOF
	} else if size > maxMetadata {
		return nil, fmt.Errorf("a message claims %d bytes", size)
	}
	metadata := make([]byte, size)
	readFull(r, metadata)
	return metadata, nil
}

// readFull and skip panic at an error, as the library does; blameDamage recovers.
func readFull(r io.Reader, buffer []byte) {
	if _, err := io.ReadFull(r, buffer); err != nil {
		panic(err)
	}
}

func skip(r io.Reader, size int64) {
	var err error
	if size < 0 {
		err = errors.New("its buffers are out of order")
	} else if file, ok := r.(io.Seeker); ok {
		_, err = file.Seek(size, io.SeekCurrent)
	} else {
		_, err = io.CopyN(io.Discard, r, size)
	}
	if err != nil {
		panic(err)
	}
}

// allocator turns the huge allocation that a damaged length or a huge batch asks
// for into a panic, from which, unlike a lack of memory, a program can recover.
type allocator struct {
	memory  *budget.Budget
	used    int64 // for the message at hand
	refusal error // kept here, because the library turns a panic into plain text
	most    int64 // for any message so far, which the budget has been charged
}

func (a *allocator) Allocate(size int) []byte { return a.Reallocate(size, nil) }

func (a *allocator) Reallocate(size int, old []byte) []byte {
	const absurd = 1 << 36
	if size < 0 || int64(size) > absurd {
		panic(fmt.Sprintf("a buffer claims %d bytes", size))
	}
	if a.used += int64(size); a.used > a.most {
		// One batch is still held while the next is read.
		if err := a.memory.Take(2*(a.used-a.most), int(a.used), "bytes of one Arrow batch"); err != nil {
			a.refusal = explained{err}
			panic(a.refusal)
		}
		a.most = a.used
	}
	return memory.DefaultAllocator.Reallocate(size, old)
}

func (a *allocator) Free([]byte) {}
