package rows

import (
	"encoding/binary"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// Arrow describes its data in FlatBuffers, and its Go library keeps the code
// that reads them to itself. These are the slots of the fields in use, from
// Message.fbs, Schema.fbs and File.fbs of the Arrow format.
const (
	messageVersion, messageType, messageHeader, messageBodyLength = 0, 1, 2, 3

	schemaFields, schemaMetadata = 1, 2

	fieldName, fieldKind, fieldType, fieldDictionary, fieldChildren, fieldMetadata = 0, 2, 3, 4, 5, 6

	batchNodes, batchBuffers, batchVariadicCounts = 1, 2, 4

	typeMode = 0 // the unit of a duration, or whether a union is dense

	unionTypes   = 1
	dictionaryID = 0

	footerVersion, footerSchema, footerDictionaries, footerBatches = 0, 1, 2, 3
)

// The kinds of field that need more than a count of buffers.
const (
	kindInterval   = 11
	kindUnion      = 14
	kindDuration   = 18
	kindBinaryView = 23
	kindStringView = 24
)

// buffersOfKind gives the number of buffers of each kind of field, from Null to LargeListView.
var buffersOfKind = [...]int{1: 0, 2, 2, 3, 3, 2, 2, 2, 2, 2, 2, 2, 1, 1, 2, 1, 2, 2, 3, 3, 2, 0, 2, 2, 3, 3}

// flatTable is a table of a FlatBuffer. Its methods panic if the buffer is damaged.
type flatTable struct{ flatbuffers.Table }

func rootTable(buffer []byte) flatTable {
	return flatTable{flatbuffers.Table{Bytes: buffer, Pos: flatbuffers.GetUOffsetT(buffer)}}
}

func slotOffset(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (t flatTable) offset(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slotOffset(slot)))
}

func (t flatTable) has(slot int) bool { return t.offset(slot) != 0 }

func (t flatTable) byteAt(slot int) byte { return t.GetByteSlot(slotOffset(slot), 0) }

func (t flatTable) int16At(slot int, absent int16) int16 {
	return t.GetInt16Slot(slotOffset(slot), absent)
}

func (t flatTable) int64At(slot int) int64 { return t.GetInt64Slot(slotOffset(slot), 0) }

func (t flatTable) table(slot int) flatTable {
	return flatTable{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(t.Pos + t.offset(slot))}}
}

// vector returns the bytes of a vector whose items have the given size.
func (t flatTable) vector(slot, size int) []byte {
	if !t.has(slot) {
		return nil
	}
	length := size * t.VectorLen(t.offset(slot))
	return t.Bytes[t.Vector(t.offset(slot)):][:length:length]
}

// setVector overwrites a vector with one that is no longer.
func (t flatTable) setVector(slot, size int, items []byte) {
	if t.has(slot) {
		copy(t.vector(slot, size), items)
		flatbuffers.WriteUint32(t.Bytes[t.Vector(t.offset(slot))-4:], uint32(len(items)/size))
	}
}

func (t flatTable) tables(slot int) []flatTable {
	tables := make([]flatTable, len(t.vector(slot, 4))/4)
	for i := range tables {
		tables[i].Bytes, tables[i].Pos = t.Bytes, t.Indirect(t.Vector(t.offset(slot))+flatbuffers.UOffsetT(4*i))
	}
	return tables
}

// setTables overwrites a vector of tables with some of them.
func (t flatTable) setTables(slot int, tables []flatTable) {
	var offsets []byte
	for _, table := range tables {
		offsets = binary.LittleEndian.AppendUint32(offsets, uint32(table.Pos-t.Vector(t.offset(slot)))-uint32(len(offsets)))
	}
	t.setVector(slot, 4, offsets)
}

// name returns that of a field.
func (t flatTable) name() string { return string(t.vector(fieldName, 1)) }

// durationScale returns the decimals of a second that a field counts, if it is a duration.
func (t flatTable) durationScale() (int, bool) {
	if t.byteAt(fieldKind) != kindDuration {
		return 0, false
	}
	const milliseconds = 1
	return 3 * int(t.table(fieldType).int16At(typeMode, milliseconds)), true
}

// schemaMessage wraps the schema of a file's footer as the message that begins a stream.
func schemaMessage(footer flatTable) []byte {
	b := flatbuffers.NewBuilder(len(footer.Bytes) + 64)
	start := b.CreateByteVector(footer.Bytes) - 4 // a builder counts from the end
	b.StartObject(messageBodyLength)
	b.PrependUOffsetTSlot(messageHeader, start-footer.table(footerSchema).Pos, 0)
	b.PrependByteSlot(messageType, byte(ipc.MessageSchema), 0)
	b.PrependInt16Slot(messageVersion, footer.int16At(footerVersion, 0), 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}
