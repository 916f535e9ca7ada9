package layout

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The patterns match normalized names.
const (
	nouns = `node|vertex|station|user|person|account|address|addr|email|ip|host|airport|location|place|city|country|` +
		`zone|terminal|stop|actor|agent|member|phone|subreddit`
	identifiers = `id|idx|index|code|number|num|no|key`
	affix       = `(?:` + nouns + `)?(?:` + identifiers + `|name|label)?`
)

var (
	senderName   = endName(`sender|source|src|from|origin|orig|start|departure|pickup|pu|caller|ego|initiator|payer`, `i|u`, `1|a|i|u`)
	receiverName = endName(`receiver|recipient|target|tgt|trg|destination|dest|dst|to|end|arrival|dropoff|do|callee|alter|payee`, `j|v`, `2|b|j|v`)

	identifierName = regexp.MustCompile(`(?:` + identifiers + `)$`)
	plainTimeName  = regexp.MustCompile(`^(?:event|unix)?(?:t|ts|time|timestamp|date|datetime|epoch|when)(?:utc|s|sec|seconds|ms|us|ns)?$`)
	timeName       = regexp.MustCompile(`time|date|stamp|epoch|unixts|(?:ed|sent)(?:at|on|utc)$|^(?:start|onset|sent|created|days?|hours?|minutes?|seconds?)$`)
	laterName      = regexp.MustCompile(`^end|end(?:time|date)|(?:time|date)end|stop|finish|dropoff|arriv|return|updat|modif|receiv`)
	durationName   = regexp.MustCompile(`duration|elapsed|length|delay`)
	weightName     = regexp.MustCompile(`^(?:edge)?(?:w|wt|weights?|n|counts?|freq|frequency|value|multiplicity)$`)
)

// endName matches the name of one end of a pair, such as "start_station_id",
// "i" or "node1". Its groups hold the text around the word that tells which end.
func endName(words, letters, suffixes string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:(` + affix + `)(?:` + words + `)(` + affix + `)|(?:` + letters + `)|` +
		`(` + nouns + `|id|name)(?:` + suffixes + `)(id|name)?)$`)
}

// normalize keeps a name's letters and digits, in lower case.
func normalize(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

// Heading returns a column's name in the header, or "".
func (l *Layout) Heading(c int) string {
	if c >= len(l.Header) {
		return ""
	}
	return l.Header[c]
}

func (l *Layout) key(c int) string { return normalize(l.Heading(c)) }

func isTimeName(name string) bool {
	name = normalize(name)
	return (plainTimeName.MatchString(name) || timeName.MatchString(name)) && !durationName.MatchString(name)
}

// named returns the columns with exactly this name, or else those that differ
// from it only in case and punctuation.
func named(header []string, name string) []int {
	var exact, near []int
	for c, candidate := range header {
		if candidate == name {
			exact = append(exact, c)
		} else if key := normalize(name); key != "" && key == normalize(candidate) {
			near = append(near, c)
		}
	}
	if exact != nil {
		return exact
	}
	return near
}

// end is a column whose name says that it holds one end of a pair.
type end struct {
	column     int
	key, affix string
}

func findEnds(header []string, pattern *regexp.Regexp) []end {
	const most = 20 // bounds the work on a file with very many columns
	var ends []end
	for c, name := range header {
		key := normalize(name)
		if match := pattern.FindStringSubmatch(key); match != nil && len(ends) < most {
			ends = append(ends, end{c, key, strings.Join(match[1:], "")})
		}
	}
	return ends
}

// endsByName returns the best candidates for the sender and receiver columns:
// names that are built alike, and identifiers before the labels beside them.
func endsByName(header []string) [][2]int {
	senders, receivers := findEnds(header, senderName), findEnds(header, receiverName)
	var best [][2]int
	bestScore := 0
	for _, s := range senders {
		for _, r := range receivers {
			score := 4
			switch {
			case s.key == "start" || r.key == "end": // more often times than places
				score = 1
			case s.affix != r.affix:
				score = 2
			case slices.ContainsFunc(senders, s.isLabelOf):
				score = 3
			}
			if score > bestScore {
				best, bestScore = nil, score
			}
			if score == bestScore {
				best = append(best, [2]int{s.column, r.column})
			}
		}
	}
	return best
}

// isLabelOf reports whether other is the identifier of what e labels, as
// "start_station_id" is to "start_station_name".
func (e end) isLabelOf(other end) bool {
	stem := strings.TrimSuffix(strings.TrimSuffix(e.key, "name"), "label")
	return other.key != e.key && identifierName.ReplaceAllString(other.key, "") == stem
}

// prefer keeps the columns that pass a test, unless none does.
func prefer(columns []int, test func(c int) bool) []int {
	if kept := slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !test(c) }); len(kept) > 0 {
		return kept
	}
	return columns
}

func (l *Layout) chooseByName(columns []column) error {
	switch ends := endsByName(l.Header); {
	case len(ends) > 1:
		return l.ambiguous("the sender and receiver could be columns %s or columns %s", l.names(ends[0][:]), l.names(ends[1][:]))
	case len(ends) == 1 && columns[ends[0][0]].timeLikeness != dates:
		l.Sender, l.Receiver = ends[0][0], ends[0][1]
	}
	free := func(c int) bool { return !l.uses(c) && c != l.Weight && l.Header[c] != "" }
	times := l.where(func(c int) bool { return free(c) && isTimeName(l.Header[c]) })
	times = prefer(times, func(c int) bool { return columns[c].timeLikeness != noTime })
	times = prefer(times, func(c int) bool { return !laterName.MatchString(l.key(c)) })
	if !slices.ContainsFunc(times, func(c int) bool { return columns[c].timeLikeness >= epochs && !plainTimeName.MatchString(l.key(c)) }) {
		times = prefer(times, func(c int) bool { return plainTimeName.MatchString(l.key(c)) })
	}
	if rest := l.where(free); times == nil {
		times = l.where(func(c int) bool { return free(c) && columns[c].timeLikeness == dates })
		switch {
		case times != nil:
		case l.Sender != None && len(rest) == 1 && !durationName.MatchString(l.key(rest[0])):
			times = rest
		case l.Sender == None && l.MaxFields == 3 && len(rest) == 3:
			if err := l.chooseByContent(columns); err != nil {
				return err
			}
			times, l.Sender, l.Receiver = []int{l.Time}, None, None
		default:
			return l.ambiguous("none of the columns %s is clearly the time", l.names(l.all()))
		}
	}
	if len(times) > 1 {
		return l.ambiguous("the time could be any of the columns %s", l.names(times))
	}
	l.Time = times[0]
	if l.Sender != None {
		return nil
	}
	rest := l.where(func(c int) bool { return free(c) && !columns[c].timesOfDay })
	if len(rest) != 2 {
		return l.ambiguous("it is not clear which of the columns %s are the sender and the receiver", l.names(l.all()))
	}
	if receiverName.MatchString(l.key(rest[0])) || senderName.MatchString(l.key(rest[1])) {
		slices.Reverse(rest)
	}
	l.Sender, l.Receiver = rest[0], rest[1]
	return nil
}
