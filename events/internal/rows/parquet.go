package rows

import (
	"bytes"
	"context"
	"io"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

func openParquet(r io.Reader) (_ Reader, err error) {
	defer recoverDamage(&err)
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	raw, err := file.NewParquetReader(bytes.NewReader(data), file.WithReadProps(parquet.NewReaderProperties(allocator)))
	if err != nil {
		return nil, err
	}
	reader, err := pqarrow.NewFileReader(raw, pqarrow.ArrowReadProperties{BatchSize: 1 << 14}, allocator)
	if err != nil {
		return nil, err
	}
	source, err := reader.GetRecordReader(context.Background(), nil, nil)
	return arrowTable(source, raw.NumRows(), err)
}
