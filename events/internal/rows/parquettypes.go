package rows

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// parquetText returns the way to write a type's values, and whether they are durations.
func parquetText(t parquet.Type) (_ func([]byte, parquet.Value) []byte, duration bool) {
	var logical format.LogicalTypeValue
	if annotation := t.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	if converted := t.ConvertedType(); converted != nil && *converted == deprecated.Interval {
		return func(text []byte, v parquet.Value) []byte {
			part := func(i int) int64 { return int64(binary.LittleEndian.Uint32(v.ByteArray()[4*i:])) }
			return appendInterval(text, part(0), part(1), 1e6*part(2))
		}, true
	}
	return func(text []byte, v parquet.Value) []byte {
		switch logical := logical.(type) {
		case *format.TimestampType:
			return appendInstant(text, unixTime(v.Int64(), scaleOf(logical.Unit)), logical.IsAdjustedToUTC)
		case *format.DateType:
			return unixTime(86400*int64(v.Int32()), 0).AppendFormat(text, time.DateOnly)
		case *format.TimeType:
			return unixTime(integer(v), scaleOf(logical.Unit)).AppendFormat(text, timeOfDay)
		case *format.DecimalType:
			return appendDecimal(text, unscaled(v), int(logical.Scale))
		case *format.UUIDType:
			return appendFixed(text, v.ByteArray(), true)
		case *format.Float16Type:
			return appendFloat(text, float64(float16.FromLEBytes(v.ByteArray()).Float32()))
		case *format.IntType:
			if !logical.IsSigned && v.Kind() == parquet.Int32 {
				return strconv.AppendUint(text, uint64(v.Uint32()), 10)
			} else if !logical.IsSigned {
				return strconv.AppendUint(text, v.Uint64(), 10)
			}
		}
		return appendPhysical(text, v)
	}, false
}

func appendPhysical(text []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(text, v.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.AppendInt(text, integer(v), 10)
	case parquet.Int96: // the timestamp of Spark and Impala: nanoseconds, and a Julian day
		const unixDay = 2440588
		words := v.Int96()
		return appendInstant(text, time.Unix(86400*(int64(words[2])-unixDay), int64(words[1])<<32|int64(words[0])).UTC(), false)
	case parquet.Float:
		return appendFloat(text, float64(v.Float()))
	case parquet.Double:
		return appendFloat(text, v.Double())
	case parquet.FixedLenByteArray:
		return appendFixed(text, v.ByteArray(), false)
	}
	return append(text, v.ByteArray()...)
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// unscaled returns the digits of a decimal, which is an integer or big-endian bytes in two's complement.
func unscaled(v parquet.Value) string {
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		return strconv.FormatInt(integer(v), 10)
	}
	raw := v.ByteArray()
	value := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return value.String()
}

// scaleOf returns the decimals of a second that a unit counts.
func scaleOf(unit format.TimeUnit) int {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return 3
	case *format.MicroSeconds:
		return 6
	}
	return 9
}

// durationScales finds the durations in the Arrow schema that a Parquet file
// stores. Parquet itself has no such type, and holds them as bare integers.
func durationScales(stored string) map[string]int {
	scales := map[string]int{}
	if stored == "" {
		return scales
	}
	message, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(stored, "=")) // if it is cut short, reading it panics
	message = bytes.TrimPrefix(message, []byte(continuation))[4:]                    // after its length
	for _, field := range rootTable(message).table(messageHeader).tables(schemaFields) {
		if scale, ok := field.durationScale(); ok {
			scales[field.name()] = scale
		}
	}
	return scales
}
