package rows

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/parquet-go/jsonlite"
)

// The functions here write the typed values of Parquet and Arrow as text.

// appendFloat leaves NaN blank.
func appendFloat(text []byte, x float64) []byte {
	if math.IsNaN(x) {
		return text
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}

// appendDecimal writes an integer, given in decimal digits, divided by 10^scale.
func appendDecimal(text []byte, digits string, scale int) []byte {
	const maxScale = 100 // above that of any decimal type
	if scale == 0 {
		return append(text, digits...)
	} else if scale < 0 || scale > maxScale {
		return fmt.Appendf(text, "%se%d", digits, -scale)
	}
	digits, negative := strings.CutPrefix(digits, "-")
	if negative {
		text = append(text, '-')
	}
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	point := len(digits) - scale
	return append(append(append(text, digits[:point]...), '.'), digits[point:]...)
}

// appendDuration writes in seconds a count of 10^−scale seconds.
func appendDuration(text []byte, count int64, scale int) []byte {
	return appendDecimal(text, strconv.FormatInt(count, 10), scale)
}

// appendInterval writes in seconds an interval of SQL. A month is 30 days, as
// in DuckDB, which stores a duration of 30 days as one month.
func appendInterval(text []byte, months, days, nanoseconds int64) []byte {
	total := big.NewInt(30*months + days)
	return appendDecimal(text, total.Add(total.Mul(total, big.NewInt(86400e9)), big.NewInt(nanoseconds)).String(), 9)
}

// unixTime returns the instant at a count of 10^−scale seconds from 1970.
func unixTime(count int64, scale int) time.Time {
	perSecond := int64(math.Pow10(scale))
	return time.Unix(count/perSecond, count%perSecond*(1e9/perSecond)).UTC()
}

// appendInstant writes a date and time, with a Z only if the column has a time zone.
func appendInstant(text []byte, t time.Time, zoned bool) []byte {
	if text = t.AppendFormat(text, time.RFC3339Nano); zoned {
		return text
	}
	return text[:len(text)-len("Z")]
}

const timeOfDay = "15:04:05.999999999"

func appendUUID(text, id []byte) []byte {
	return fmt.Appendf(text, "%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

// appendFixed writes bytes of a fixed length. Sixteen that are not text are a UUID.
func appendFixed(text, value []byte, uuid bool) []byte {
	if len(value) == 16 && (uuid || !utf8.Valid(value) || bytes.ContainsFunc(value, unicode.IsControl)) {
		return appendUUID(text, value)
	}
	return append(text, value...)
}

// appendItem adds a value to a list, which is written as in JSON. Blank values are left out.
func appendItem(list, item []byte) []byte {
	if len(item) == 0 {
		return list
	}
	if len(list) == 0 {
		list = append(list, '[')
	} else {
		list[len(list)-1] = ','
	}
	return append(jsonlite.AppendQuote(list, string(item)), ']')
}
