package events

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// contacts writes the same 60 events, in time order, with a format that takes
// the sender, the receiver and the time, which is Unix seconds or a date.
func contacts(format, dates string) string {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	at := time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)
	for range 60 {
		i := rng.IntN(9)
		var stamp any = at.Unix()
		if dates != "" {
			stamp = at.Format(dates)
		}
		fmt.Fprintf(&text, format+"\n", 101+i, 101+(i+1+rng.IntN(8))%9, stamp)
		at = at.Add(time.Duration(rng.IntN(1200)) * time.Minute)
	}
	return text.String()
}

func TestEveryWayToSaveGivesTheSameLog(t *testing.T) {
	plain, csv := contacts("%d %d %d", ""), "sender,receiver,time\n"+contacts("%d,%d,%d", "")
	files := map[string]string{
		"SNAP":                "# Directed graph\n# Nodes: 9 Edges: 60\n# FromNodeId\tToNodeId\tTime\n" + contacts("%d\t%d\t%d", ""),
		"header in a comment": "# time dst src\n" + contacts("%[3]d %[2]d %[1]d", ""),
		"KONECT":              "% asym positive\n% 60 9 9\n" + contacts("%d %d  1 %d", ""),
		"tabs and spaces":     contacts("%d %d\t1\t%d", ""),
		"some tabs missing":   strings.Replace(contacts("%d\t%d\t%d", ""), "\t", " ", 9),
		"aligned":             contacts("  %5d %5d %14d ", ""),
		"SocioPatterns":       contacts("%[3]d\t%[1]d\t%[2]d\t3B\tMP*1", ""),
		"weight":              contacts("%d,%d,0.5,%d", ""),
		"time in the middle":  contacts("%[1]d,%[3]d,%[2]d", ""),
		"CSV":                 csv,
		"comma and space":     strings.ReplaceAll(csv, ",", ", "),
		"bars":                strings.ReplaceAll(csv, ",", "|"),
		"Excel's sep line":    "sep=;\n" + strings.ReplaceAll(csv, ",", ";"),
		"CRLF":                strings.ReplaceAll(csv, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(csv, "\n", "\r"),
		"no final newline":    strings.TrimSpace(csv),
		"blank rows":          "\n" + strings.ReplaceAll(csv, "\n", "\n  \n,,\n"),
		"trailing separator":  strings.ReplaceAll(csv, "\n", ",\n"),
		"title":               "Calls, \"by\" person,\nExported,2024-05-01,\n\n" + csv,
		"title like an event": "Contacts in 2024\n" + plain,
		"padded title":        "Exported,2024-05-01,\n" + contacts("%d,%d,%d", ""),
		"upper case":          "TIMESTAMP,To,From\n" + contacts("%[3]d,%[2]d,%[1]d", ""),
		"unknown names":       "Zeit;Absender;Empfänger\n" + contacts("%[3]d;%[1]d;%[2]d", ""),
		"one known name":      "recipient,who,time\n" + contacts("%[2]d,%[1]d,%[3]d", ""),
		"row names":           `"","i","j","t"` + "\n" + contacts(`"7","%d","%d",%d`, ""),
		"decimal commas":      "src;dst;t\n" + contacts("%d;%d;%d,00", ""),
		"commas and spaces":   contacts("%d %d %d,0", ""),
		"exponents":           contacts("%d,%d,%d0e-1", ""),
		"milliseconds":        contacts("%d,%d,%d000", ""),
		"nanoseconds":         contacts("%d,%d,%d000000000", ""),
		"gzip":                zipped(csv),
		"byte-order mark":     "\ufeff" + plain,
		"UTF-16":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), csv),
		"UTF-16, no mark":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), csv),
		"UTF-32":              encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), csv),
		"date and time apart": "Date,Time,From,To\n" + strings.ReplaceAll(contacts("%[3]s,%[1]d,%[2]d", "2006-01-02|15:04"), "|", ","),
		"date time in spaces": "date time from to\n" + contacts("%[3]s %[1]d %[2]d", time.DateTime),
		"dates among spaces":  contacts("%[3]s %[1]d %[2]d", "1/2/2006 3:04:05 PM"),
		"bike trips": "ride_id,started_at,ended_at,start_station_name,start_station_id,end_station_name,end_station_id,start_lat\n" +
			contacts(`A1,%[3]s,2025-01-01 00:00:00,"Clark St, ""North""",%[1]d,"Lake`+"\n"+`Shore",%[2]d,41.9`, time.DateTime) +
			"A2,2024-03-02 00:00:00,2025-01-01 00:00:00,x,101,,,41.9\n",
		"older bike trips": "tripduration,starttime,stoptime,start station id,end station id,birth year\n" +
			contacts("60,%[3]s,1/1/2025 0:00,%[1]d,%[2]d,1980", "1/2/2006 15:04"),
	}
	for _, dates := range []string{
		time.RFC3339, time.DateTime, time.RFC1123, time.RFC1123Z, time.ANSIC, time.RubyDate, time.UnixDate,
		"2006/01/02 15:04", "02/01/2006 15:04", "02.01.2006 15:04:05,000", "2. 1. 2006 15:04", "1/2/06 3:04 pm", "2 Jan 2006 15:04", "January 2, 2006 at 3:04 PM",
		"02/Jan/2006:15:04:05 -0700", "20060102T150405Z", "20060102150405", "2006-01-02 15:04:05.000000-07",
	} {
		files[dates] = contacts(`%d,%d,"%s"`, dates)
	}
	settings := ReadSettings{TimeUnit: "day"}
	want := mustRead(t, plain, settings)
	if len(want.Times) != 60 || want.Network.Nodes != 9 {
		t.Fatalf("the clean file has %d events on %d nodes", len(want.Times), want.Network.Nodes)
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, text, settings)
			if !reflect.DeepEqual(got.Log, want.Log) || !reflect.DeepEqual(got.Names, want.Names) {
				t.Errorf("got %s\nwant %s\nnotes %q", spell(got), spell(want), got.Notes)
			}
		})
	}
}

func TestSmallFiles(t *testing.T) {
	none := ReadSettings{}
	for _, c := range []struct {
		text       string
		settings   ReadSettings
		want, note string
	}{
		{"007 7 5\n7 007 3\n", none, "7>007@0 007>7@2", "sender 1, receiver 2, time 3"},
		{"1 2 5\n2 3 1\n3 1 2\n", none, "2>3@0 3>1@1 1>2@4", ""},
		{"a b 1\na b 1\nb b 0\nb a 2\n", none, "a>b@0 a>b@0 b>a@1", "dropped 1 self-loop (first at line 3)"},
		{"b a 1\na b 2\n", ReadSettings{Undirected: true}, "a>b@0 a>b@1", ""},
		{"a,b,1\na,,2\n,b,3\nb,a,4\n", none, "a>b@0 b>a@3", "dropped 2 rows with a blank sender or receiver (first at line 2)"},
		{"New York\tSão Paulo\t1\nRio\tNew York\t2\n", none, "New York>São Paulo@0 Rio>New York@1", ""},
		{"\"a, \"\"x\"\"\",b,1\nb,c,2\n", none, `a, "x">b@0 b>c@1`, ""},
		{"% asym\n1 2 1 10\n2 1 3 20\n", none, "1>2@0 2>1@10", "weight is not 1 in 1 row (first at line 3)"},
		{"from,to,Weight %,t\na,b,2,1\nb,a,1.0,2\n", none, "a>b@0 b>a@1", `"Weight %": each row is one event, though the weight is not 1 in 1 row`},
		{"from,to,t\na,b,1\n\ufefffrom,to,t\nb,a,2\n", none, "a>b@0 b>a@1", "skipped 1 repeat of the header"},
		{"from,to,t\n#go,b,1\n# a remark\nb,#go,2\n", none, "#go>b@0 b>#go@1", "read 1 row beginning with #"},
		{"1 2 1\n#1 3 2\n2 1 3\n", none, "1>2@0 2>1@2", "skipped 1 comment with the form of data"},
		{"a,NA,1\nNA,a,2\n", none, "a>NA@0 NA>a@1", `kept "NA"`},
		{"from,to,t\n72,8.0,1\n8,72.0,2\n", none, "72>8.0@0 8>72.0@1", `kept 2 names apart`},
		{"5551234567 5559876543 0.5\n5559876543 5551234567 2\n", none, "5551234567>5559876543@0 5559876543>5551234567@1.5", ""},
		{"a b -2.5\nb a 1e1\n", none, "a>b@0 b>a@12.5", ""},
		{"a b 1700000000123456789\nb a 1700000000123456790\n", none, "a>b@0 b>a@1", ""},
		{"a b 1700000000.1\nb a 1700000000.300000001\n", none, "a>b@0 b>a@0.200000001", ""},
		{"a,b,2024-01-01T00:00:00.000000001Z\nb,a,2024-01-01T05:30:01+05:30\n", none, "a>b@0 b>a@0.999999999", "dates, counted in seconds"},
		{"a;b;1.234\nb;a;1.234,5\n", none, "a>b@0 b>a@0.5", "decimal comma"},
		{"a;b;1,234\nb;a;2,234\n", ReadSettings{Decimal: "comma"}, "a>b@0 b>a@1", ""},
		{"a;b;1,234\nb;a;2,234\n", ReadSettings{Decimal: "point"}, "a>b@0 b>a@1000", ""},
		{"a,b,01/02/2024\nb,a,01/03/2024\n", ReadSettings{DateOrder: "dmy", TimeUnit: "days"}, "a>b@0 b>a@29", "order dmy"},
		{"a,b,01/02/2024\nb,a,01/03/2024\n", ReadSettings{DateOrder: "mdy", TimeUnit: "days"}, "a>b@0 b>a@1", "order mdy"},
		{"from,to,date\na,b,20240131\nb,a,20240201\n", ReadSettings{TimeUnit: "day"}, "a>b@0 b>a@1", "dates"},
		{"from,to,time_ms\na,b,0\nb,a,1500\n", ReadSettings{TimeUnit: "s"}, "a>b@0 b>a@1.5", "milliseconds"},
		{"a b 0\nb a 36\n", ReadSettings{TimeUnit: "hour:day"}, "a>b@0 b>a@1.5", "hours, counted in days"},
		{"1 2 3 4\n5 6 7 9 x\n", columns("3,1,4"), "3>1@0 7>5@5", ""},
		{"Report\nWho,Whom,x,When Sent\na,b,1,2\nb,a,2,4\n", columns("whom,WHO,when_sent"), "b>a@0 a>b@2", `skipped 1 line above the data, beginning "Report"`},
		{"a b 1\nb c 2\nc b 3\nc d 4\n", ReadSettings{Start: "1.5", End: "+1.5"}, "b>c@0.5 c>b@1.5", "dropped 1 event after the end"},
		{"a b 1\nb c 2\nc b 3\n", ReadSettings{Start: "+1"}, "b>c@0 c>b@1", "dropped 1 event before the start"},
		{encoded(charmap.Windows1252, "José,b,1\n") + "b,José,2\n", none, "José>b@0 b>José@1", "Windows-1252"},
		{"Zoë Ren\xe9,b,1\nb,Zoë René,2\n", none, "Zoë René>b@0 b>Zoë René@1", "Windows-1252"},
		{encoded(charmap.Windows1251, "Иван,b,1\nb,c,2\n"), ReadSettings{Encoding: "cp1251"}, "Иван>b@0 b>c@1", ""},
		{encoded(japanese.ShiftJIS, "ポ|b|1\nb|c|2\n"), ReadSettings{Encoding: "shift_jis"}, "ポ>b@0 b>c@1", ""},
	} {
		t.Run(c.text, func(t *testing.T) {
			f := mustRead(t, c.text, c.settings)
			if got := spell(f); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantNote(t, f.Notes, c.note)
		})
	}
}

// lines writes n rows, each from its number.
func lines(n int, row func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

func TestSmallIntegersShowTheTimeByOrderAndOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	node := func() int { return 1 + rng.IntN(15) }
	for want, text := range map[string]string{
		"time 1":            lines(200, func(i int) string { return fmt.Sprint(20+i/3*20, node(), node()) }),
		"time 3":            lines(200, func(i int) string { return fmt.Sprint(node(), node(), i/20) }),
		"2, time 3":         lines(200, func(i int) string { return fmt.Sprint(1+i/20, node(), rng.IntN(5000)) }),
		"receiver 2, time ": lines(200, func(int) string { return fmt.Sprint(node(), node(), node()) }),
	} {
		wantNote(t, mustRead(t, text, ReadSettings{}).Notes[:1], want)
	}
	for _, text := range []string{
		lines(200, func(i int) string { return fmt.Sprint(1+i/20, node(), node()) }),          // by time, or by sender?
		lines(200, func(int) string { return fmt.Sprint(20+rng.IntN(5000), node(), node()) }), // unsorted, and perhaps time first
		lines(200, func(i int) string { return fmt.Sprint(i, node(), node(), 1700000000+i) }), // row numbers
	} {
		_, err := readText(text, ReadSettings{})
		wantFault(t, err, 0, "--columns")
	}
}

func TestALateRowSettlesTheDateOrder(t *testing.T) {
	f := mustRead(t, strings.Repeat("a,b,01/02/2024\n", 5000)+"a,b,13/02/2024\n", ReadSettings{TimeUnit: "day"})
	if f.End != 12 || f.Times[4999] != 0 {
		t.Errorf("got day %v and then day %v, want 0 and 12", f.Times[4999], f.End)
	}
}

func TestFaultsNameTheirLineAndCause(t *testing.T) {
	none, good := ReadSettings{}, "1 2 10\n2 3 20\n3 1 30\n"
	many := contacts("%d,%d,%d", "")
	for _, c := range []struct {
		text     string
		settings ReadSettings
		line     int
		words    string
	}{
		{"", none, 0, "no rows"},
		{"sender,receiver,time\n", none, 0, "no rows"},
		{"1 1 5\n", none, 0, "1 self-loop"},
		{"1 2\n2 3\n", none, 2, "a sender, a receiver and a time"},
		{"1 2 1\n2 3 1\n", none, 0, "every event is at time 1"},
		{"source,target,weight\n1,2,3\n2,3,4\n", none, 0, "--columns"},
		{"% asym positive\n1 2 3\n2 3 4\n", none, 0, "weight"},
		{"1,2,3,5\n2,3,4,25\n", none, 0, "any of the columns 3, 4; pass --columns"},
		{"from,to,sent_time,read_time\n1,2,3,4\n", none, 0, `"sent_time", "read_time"; pass --columns`},
		{"x,y,z,time\n1,2,3,4\n", none, 0, "--columns"},
		{"1 2 oops\n" + good, none, 1, `time "oops"`},
		{"1 2\n" + good, none, 1, "needs 3 fields"},
		{good + "1 2", none, 4, "needs 3 fields"},
		{good + "1 2 3 4\n", none, 4, "must have 3 fields"},
		{good + "\n1 2 NaN\n", none, 5, "neither a number nor a date"},
		{good + "1 2 inf\n", none, 4, "neither"},
		{good + "1 2 0x10\n", none, 4, "neither"},
		{good + "1 2 1e999\n", none, 4, "too large"},
		{good + "1 2 2024-01-01\n", none, 4, "an earlier one is a number"},
		{good + "1 2 " + strings.Repeat("9", 1<<20), none, 4, "limit of 1048576 bytes"},
		{many + "1,2,\n", none, 61, "is blank"},
		{many + "\"1,2,3\n" + many, none, 61, "never closes"},
		{many + "\"1,2,3\n1\",2,3\n", none, 61, "line break"},
		{many + "\"1\"x,2,3\n", none, 61, "must be doubled"},
		{"from,to,time\na,b,1,5\n", none, 2, "must have 3 fields"},
		{"from to time\na b\na b 1 2 3\na b 2 3 4\n", none, 2, "needs 3 fields"},
		{"from,to,time\na,b,10:15\n", none, 2, "no date"},
		{"a,b,01/02/2024\nb,a,01/03/2024\n", none, 1, "--date-order dmy or mdy"},
		{"a,b,24/01/15\nb,a,24/01/16\n", none, 1, "--date-order dmy or ymd"},
		{"a,b,13/02/2024\nb,a,02/13/2024\n", none, 2, "does not fit the order dmy"},
		{"a,b,2023-02-28\nb,a,2023-03-01\nb,a,2023-02-29\n", none, 3, "not a day of the calendar"},
		{"a,b,2024-01-01 10:00Z\nb,a,2024-01-01 11:00\n", none, 2, "no time zone"},
		{"from,to,time\na,b,2024-01-01 10:00 CST\n", none, 2, "use an offset"},
		{"a;b;1,234\nb;a;2,234\n", none, 1, "--decimal"},
		{"a;b;1.5\nb;a;2,5\n", none, 2, "decimal mark"},
		{"a b 1700000000\nb a 1700000001000\n", ReadSettings{TimeUnit: "day"}, 0, "--time-unit ms:day"},
		{encoded(charmap.Windows1251, "a,b,1\nИван,b,2\n"), none, 2, "--encoding"},
		{zipped(many)[:200], none, 0, "cut short"},
		{"from,to,date\na,b,45323.5\nb,a,45324\n", ReadSettings{TimeUnit: "hour"}, 0, "--time-unit day:hour or second:hour"},
		{"PK\x03\x04rest", none, 0, "damaged"},
		{"PAR1\x15\x04 and no more", none, 0, "damaged"},
		{good, columns("1,2"), 0, "three columns"},
		{good, columns("1,2,4"), 0, "1 to 3"},
		{good, columns("1,1,3"), 0, "twice"},
		{"from,to,time\n1,2,3\n", columns("from,to,when"), 0, `"when", but the columns are "from", "to", "time"`},
		{good, ReadSettings{TimeUnit: "month"}, 0, "--time-unit"},
		{good, ReadSettings{DateOrder: "us"}, 0, "--date-order"},
		{good, ReadSettings{Encoding: "morse"}, 0, "--encoding"},
		{good, ReadSettings{Decimal: "dot"}, 0, "--decimal"},
		{good, ReadSettings{Start: "soon"}, 0, "--start"},
		{good, ReadSettings{End: "2024-01-01"}, 0, "--end"},
		{good, ReadSettings{Start: "40"}, 0, "run from 10 to 30"},
		{good, ReadSettings{Resume: "[1]"}, 0, "damaged"},
	} {
		t.Run(c.words, func(t *testing.T) {
			_, err := readText(c.text, c.settings)
			wantFault(t, err, c.line, c.words)
		})
	}
}
