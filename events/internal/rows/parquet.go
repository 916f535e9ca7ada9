package rows

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/netpp/netpp/events/internal/budget"
)

func openParquet(in *Input, c *content) (Reader, error) {
	file, err := in.randomAccess(c)
	if err != nil {
		return nil, err
	}
	p, err := newParquetFile(file, in.memory)
	if err != nil {
		return nil, err
	}
	t := &Table{records: p, Durations: p.durations}
	for _, column := range p.columns {
		t.Names = append(t.Names, column.name)
	}
	return t, nil
}

// parquetFile reads the wanted columns side by side, a page of each at a time.
type parquetFile struct {
	file      *parquet.File
	memory    *budget.Budget
	columns   []*parquetColumn
	durations map[string]bool

	groups int   // the row groups begun
	left   int64 // the rows left in the latest
}

// parquetColumn is a column of single values, or of lists of them.
type parquetColumn struct {
	name   string
	leaf   *parquet.Column // nil for what has no text, such as a map
	list   bool
	append func([]byte, parquet.Value) []byte

	pages  parquet.Pages // nil until the first is needed
	page   parquet.Page
	reader parquet.ValueReader // of the page
	values []parquet.Value     // read from it, and not yet used
	buffer [256]parquet.Value
	item   []byte
}

func newParquetFile(file *io.SectionReader, memory *budget.Budget) (_ *parquetFile, err error) {
	defer blameDamage("Parquet", &err)
	p := &parquetFile{memory: memory, durations: map[string]bool{}}
	if p.file, err = parquet.OpenFile(file, file.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<14)); err != nil {
		if strings.Contains(err.Error(), "DecryptionConfig") {
			err = explained{errors.New("the Parquet file is encrypted; save it without encryption")}
		}
		return nil, err
	}
	stored, _ := p.file.Lookup("ARROW:schema")
	scales := durationScales(stored)
	// The fields of structs follow the other columns, which so keep their positions.
	for queue := slices.Clone(p.file.Root().Columns()); len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		column := &parquetColumn{name: strings.Join(node.Path(), "."), leaf: listedLeaf(node)}
		if p.columns = append(p.columns, column); column.leaf == nil {
			if node.Type().LogicalType() == nil && !node.Repeated() {
				queue = append(queue, node.Columns()...)
			}
			continue
		}
		column.list = column.leaf.MaxRepetitionLevel() > 0
		column.append, p.durations[column.name] = parquetText(column.leaf.Type())
		if scale, ok := scales[column.name]; ok && column.leaf.Type().Kind() == parquet.Int64 {
			column.append = func(text []byte, v parquet.Value) []byte { return appendDuration(text, v.Int64(), scale) }
			p.durations[column.name] = true
		}
	}
	return p, nil
}

// listedLeaf returns where the values of a plain column or of a simple list are, or else nil.
func listedLeaf(node *parquet.Column) *parquet.Column {
	leaf := node
	for !leaf.Leaf() && len(leaf.Columns()) == 1 {
		leaf = leaf.Columns()[0]
	}
	if leaf.Leaf() && (leaf == node || leaf.MaxRepetitionLevel() == 1) {
		return leaf
	}
	return nil
}

func (p *parquetFile) ready() bool { return true }

func (p *parquetFile) next(t *Table) error {
	return p.read(func(c int) *[]byte {
		if !t.wants(c) {
			return nil
		}
		return t.field(c)
	})
}

// read appends each column's next value to its field, unless that is nil.
func (p *parquetFile) read(field func(c int) *[]byte) (err error) {
	defer blameDamage("Parquet", &err)
	for ; p.left <= 0; p.groups++ {
		for _, column := range p.columns {
			column.close()
		}
		if p.groups == len(p.file.RowGroups()) {
			return io.EOF
		}
		p.left = p.file.RowGroups()[p.groups].NumRows()
	}
	p.left--
	for c, column := range p.columns {
		text := field(c)
		if text == nil || column.leaf == nil {
			continue
		}
		if column.pages == nil {
			if err := p.begin(column); err != nil {
				return err
			}
		}
		if *text, err = column.read(*text); err != nil {
			return fmt.Errorf("column %.60q: %w", column.name, err)
		}
	}
	return nil
}

// begin opens a column's part of the row group at hand.
func (p *parquetFile) begin(column *parquetColumn) error {
	chunk := &p.file.Metadata().RowGroups[p.groups-1].Columns[column.leaf.Index()].MetaData
	if chunk.Codec == format.LZO {
		return explained{fmt.Errorf("column %.60q is compressed with LZO, which is not supported; save it with snappy or zstd", column.name)}
	}
	// The whole chunk may be one page, of at most 2 GiB, which is held both unpacked and decoded.
	if size := min(chunk.TotalUncompressedSize, math.MaxInt32); 2*size > p.memory.Left() {
		return explained{p.memory.Take(2*size, int(size), fmt.Sprintf("bytes of column %.60q", column.name))}
	}
	column.pages = p.file.RowGroups()[p.groups-1].ColumnChunks()[column.leaf.Index()].Pages()
	return nil
}

func (c *parquetColumn) close() {
	if c.pages != nil {
		parquet.Release(c.page)
		_ = c.pages.Close() // only read from
		c.pages, c.page, c.reader, c.values = nil, nil, nil, nil
	}
}

// fill reads on until there is a value, or returns io.EOF at the end of the row group.
func (c *parquetColumn) fill() (err error) {
	for len(c.values) == 0 {
		if c.reader == nil {
			parquet.Release(c.page)
			if c.page, err = c.pages.ReadPage(); err != nil {
				return err
			}
			c.reader = c.page.Values()
		}
		n, err := c.reader.ReadValues(c.buffer[:])
		if failure(err) != nil {
			return err
		}
		if c.values = c.buffer[:n]; err != nil || n == 0 {
			c.reader = nil
		}
	}
	return nil
}

// read appends the value of the next row.
func (c *parquetColumn) read(text []byte) ([]byte, error) {
	for first := true; first || c.list; first = false {
		switch err := c.fill(); {
		case err != nil && first:
			return text, err
		case err != nil: // a list may end with its row group
			return text, failure(err)
		case !first && c.values[0].RepetitionLevel() == 0:
			return text, nil
		}
		switch value := c.values[0]; {
		case value.IsNull():
		case !c.list:
			text = c.append(text, value)
		case len(text) > MaxLine:
			return text, explained{fmt.Errorf("a list is longer than the limit of %d bytes", MaxLine)}
		default:
			c.item = c.append(c.item[:0], value)
			text = appendItem(text, c.item)
		}
		c.values = c.values[1:]
	}
	return text, nil
}
