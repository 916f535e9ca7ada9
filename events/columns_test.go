package events

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"
)

// under writes a header, and below it rows in which A and B stand for nodes, T
// for a Unix time, D for its date, N for a count that rises and R for a rating.
func under(header, row string) string {
	rng := rand.New(rand.NewPCG(13, 14))
	return header + "\n" + lines(40, func(i int) string {
		at := time.Unix(int64(1700000000+9000*i), 0).UTC()
		return strings.NewReplacer("A", fmt.Sprint(rng.IntN(9)), "B", fmt.Sprint(10+rng.IntN(9)), "T", fmt.Sprint(at.Unix()),
			"D", at.Format(time.DateOnly), "N", fmt.Sprint(3*i), "R", fmt.Sprint(1+rng.IntN(5))).Replace(row)
	})
}

func TestHeadersOfPublicDataSets(t *testing.T) {
	for _, c := range [][3]string{
		{"userId,movieId,rating,timestamp", "A,B,R,T", `sender "userId", receiver "movieId", time "timestamp"`},
		{"userId,movieId,tag,timestamp", "A,B,fun,T", `sender "userId", receiver "movieId"`},
		{"user_id:token\titem_id:token\trating:float\ttimestamp:float", "A\tB\tR\tT", `receiver "item_id:token", time "timestamp:float"`},
		{"timestamp,visitorid,event,itemid,transactionid", "T,A,view,B,", `sender "visitorid", receiver "itemid"`},
		{"ACTIONID\tUSERID\tTARGETID\tTIMESTAMP", "N\tA\tB\tN", `sender "USERID", receiver "TARGETID"`},
		{"SOURCE_SUBREDDIT\tTARGET_SUBREDDIT\tTIMESTAMP\tLINK_SENTIMENT", "A\tB\tN\tR", `time "TIMESTAMP"`},
		{"reviewerID,asin,reviewerName,unixReviewTime", "A,B,x,T", `sender "reviewerID", receiver "asin"`},
		{"ts,head,tail,relation_type", "N,A,B,R", `sender "head", receiver "tail"`},
		{"step,type,amount,nameOrig,nameDest", "N,x,R,A,B", `sender "nameOrig", receiver "nameDest", time "step"`},
		{"date,home_team,away_team,home_score,away_score,city", "D,A,B,R,R,x", `sender "home_team", receiver "away_team"`},
		{"ts,dst_mac,dst_port,src_mac,src_port", "T,A,R,B,R", `sender "src_mac", receiver "dst_mac"`},
		{"date,i,j,t", "D,A,B,T", `time "t"`},
		{"from,to,tx,amount", "A,B,T,T", `time "tx"`},
		{"from,to,order", "A,B,N", `time "order"`},
		{",from,to", "D,A,B", `time 1`},
		{"Unnamed: 0,who,whom,time", "N,A,B,T", `sender "who", receiver "whom"`},
		{"wann wer wen", `"N" T A B`, `sender "wer", receiver "wen", time "wann"`},
		{"from to time", "N A B T", `sender "from", receiver "to", time "time"; ignored 1`},
		{"src,dst,time", "A,B,T,0.5,0.25", "ignored the fields after the 3"},
		{"x,y,time", "A.5,B.25,T", `took the fractions in column "x" as names`},
	} {
		t.Run(c[0], func(t *testing.T) { wantNote(t, mustRead(t, under(c[0], c[1]), ReadSettings{}).Notes, c[2]) })
	}
}

func TestColumnsThatAreNotGuessed(t *testing.T) {
	for _, c := range [][3]string{
		{"userId,movieId,rating", "A,B,R", "no time column"},
		{"# FromNodeId\tToNodeId\tSign", "A\tB\tR", "no time column"},
		{"", "nA nB R", "look like ratings or weights"},
		{"from,to,amount", "A,B,T", "no time column"},
		{"from,to,sentiment", "A,B,N", "no time column"},
		{"from,to,n_calls", "A,B,N", "no time column"},
		{"from,to,mails", "A,B,-N", "no time column"},
		{"from,to,x", "A,B,BA", "no time column"},
		{"year,month,day,origin,dest", "2013,R,R,A,B", `spread over the columns "year", "month", "day"`},
		{"user,rating,time", "A,R,T", `"rating" is named as a measurement`},
		{"user_id,artist_id,track_id,time", "A,B,B,T", "the sender and receiver could be"},
		{"", "A B 10.100.200.10R", "is an IP address"},
		{"from,to,time", "A,B,T,R", "must have 3 fields"},
	} {
		if _, err := readText(under(c[0], c[1]), ReadSettings{}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: want an error with %q, got %v", c[0], c[2], err)
		}
	}
	if f := mustRead(t, under("userId,movieId,rating", "A,B,R"), columns("1,2,3")); f.End != 4 {
		t.Errorf("--columns must settle it, but the times span %v", f.End)
	}
}

func TestTwoSidedNetworks(t *testing.T) {
	const text = "2 1 5\n1 1 6\n1 x 7\n"
	f := mustRead(t, text, ReadSettings{Bipartite: true, Pairs: save(t, "1,1\n1,x\n2,1\nx,2\n")})
	want := &Network{Nodes: 6, Senders: []int32{0, 0, 1, 2}, Receivers: []int32{3, 5, 3, 4}, Bipartite: true, Receiving: []bool{false, false, false, true, true, true}}
	if checkFile(t, f); !reflect.DeepEqual(f.Network, want) || fmt.Sprint(f.Names) != "[1 2 x 1 2 x]" || spell(f) != "2>1@0 1>1@1 1>x@2" {
		t.Errorf("got %+v, named %q, with %s", f.Network, f.Names, spell(f))
	}
	if got := scanAll(NewScanner(strings.NewReader(text), "pipe", ReadSettings{Bipartite: true})); len(got) != 3 || got[1] != (Event{"1", "1", 1, 2}) {
		t.Errorf("the scanner gave %v", got)
	}
	_, err := readText(text, ReadSettings{Bipartite: true, Undirected: true})
	wantFault(t, err, 0, "exclude each other")
	if want.Senders[3] = 3; want.Check(0) == nil {
		t.Error("a pair within one side passed the check")
	}
}

func TestTheNoteOnTwoSides(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 16))
	numbered := func(senders, receivers int) string {
		return lines(900, func(i int) string { return fmt.Sprint(1+rng.IntN(senders), 1+rng.IntN(receivers), 1700000000+i) })
	}
	for text, want := range map[string]bool{
		numbered(40, 70): true, numbered(70, 40): true, numbered(70, 70): false,
		"% bip unweighted\n1 2 1 5\n2 1 1 6\n": true, "Product,Customer ID,time\n1,2,5\n2,1,6\n": true, "user,friend,time\n1,2,5\n2,1,6\n": false,
	} {
		for _, settings := range []ReadSettings{{}, {Bipartite: true}} {
			if notes := mustRead(t, text, settings).Notes; strings.Contains(fmt.Sprint(notes), "--bipartite") != (want && !settings.Bipartite) {
				t.Errorf("%.40q with %+v gave %q", text, settings, notes)
			}
		}
	}
}

func TestListsOfReceivers(t *testing.T) {
	for list, want := range map[string]string{
		"bo":                           "bo",
		"Bo Li":                        "Bo Li",
		"bo, cy,":                      "bo|cy",
		"Li, Bo; O'Neil, Cy":           "Li, Bo|O'Neil, Cy",
		`"Li, Bo" <bo@x>, <"c,y"@x>`:   `"Li, Bo" <bo@x>|<"c,y"@x>`,
		"bo@x cy@x":                    "bo@x|cy@x",
		`['a,b', "O'Neil", "\u00e9;"]`: "a,b|O'Neil|é;",
		"['bo' 'cy']":                  "bo|cy",
		"[1 2]":                        "1|2",
		`c("bo", "cy")`:                "bo|cy",
		"{bo}":                         "bo",
		"[]":                           "",
	} {
		var got []string
		for _, name := range splitList(nil, []byte(list), true) {
			got = append(got, string(name))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s gave %q, want %s", list, got, want)
		}
	}
	f := mustRead(t, "from\tto\tt\na\ta;b\t1\nLi, Bo\tWu, Cy\t2\na\t[]\t3\n", ReadSettings{SplitReceivers: true})
	if spell(f) != "a>b@0 Li, Bo>Wu, Cy@1" {
		t.Errorf("got %s", spell(f))
	}
	wantNote(t, f.Notes, "dropped 1 self-loop (first at line 2)\ndropped 1 row with a blank sender or receiver (first at line 4)")
}

func TestReadLabels(t *testing.T) {
	for text, want := range map[string]string{
		"node,label\nada,x\nx,x\nbo,\n":       "[[ada x] [x x]]",
		"student\tcommunity\nada\tNew York\n": "[[ada New York]]",
		"1 1\n2 1\n":                          "[[1 1] [2 1]]",
		`{"id":7,"class":"3B"}`:               "[[7 3B]]",
	} {
		if got, _, err := ReadLabels(save(t, text), ReadSettings{}); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestCalendar(t *testing.T) {
	for _, c := range [][3]string{
		{"a b 1700000000\nb a 1700000001\n", "", "2023-11-14T22:13:20Z 1s"},
		{"a b 1700000000250\nb a 1700000001000\n", "", "2023-11-14T22:13:20.25Z 1ms"},
		{"a,b,2024-03-01T09:00+02:00\nb,a,2024-03-02T09:00Z\n", "day", "2024-03-01T09:00:00+02:00 24h0m0s"},
		{"a b 5\nb a 9\n", "", ""},
		{"a,b,0 days 00:00:05\nb,a,2 days 00:00:09.5\n", "", ""},
		{"a b 45000\nb a 45001\n", "day:day", ""},
	} {
		got := ""
		if start, unit, ok := mustRead(t, c[0], ReadSettings{TimeUnit: c[1]}).Clock.Calendar(); ok {
			got = fmt.Sprint(start.Format(time.RFC3339Nano), " ", unit)
		}
		if got != c[2] {
			t.Errorf("%q gave %q, want %q", c[0], got, c[2])
		}
	}
}
