package layout

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// This file holds what column names mean. The patterns match normalized names, unless they say otherwise.

const (
	nouns = `node|vertex|station|user|person|account|address|addr|email|ip|host|airport|location|place|city|country|` +
		`zone|terminal|stop|actor|agent|member|phone|subreddit`
	identifiers = `id|idx|index|code|number|num|no|key`
	affix       = `(?:` + nouns + `)?(?:` + identifiers + `|name|label)?`

	senderWords   = `sender|source|src|from|origin|orig|start|departure|pickup|pu|caller|ego|initiator|payer`
	receiverWords = `receiver|recipient|target|tgt|trg|destination|dest|dst|to|end|arrival|dropoff|do|callee|alter|payee`
	// The further words count only where those above find no pair of columns.
	furtherSenderWords   = senderWords + `|send|actor|author|user|giver|follower|speaker`
	furtherReceiverWords = receiverWords + `|receivers|recipients|receive|recv|resp|responder|return|friend|contact|partner|followee|addressee`
)

// The two ends of a pair.
var (
	senderName   = endName(senderWords, `i|u|idorigh`, `1|a|i|u`)
	receiverName = endName(receiverWords, `j|v|idresph`, `2|b|j|v`)

	furtherSenderWord   = regexp.MustCompile(`^(?:` + furtherSenderWords + `)$`)
	furtherReceiverWord = regexp.MustCompile(`^(?:` + furtherReceiverWords + `)$`)
	// counterparts are words that come in pairs, and of which tools disagree on which is the sender.
	counterparts = [][2]string{
		{"head", "tail"}, {"home", "away"}, {"winner", "loser"}, {"white", "black"}, {"buyer", "seller"},
		{"lender", "borrower"}, {"exporter", "importer"}, {"citing", "cited"}, {"client", "server"},
	}

	// The two sides of a bipartite network.
	agentName = sideName(`user|customer|visitor|client|reviewer|reader|listener|student|learner|author|editor|contributor|` +
		`member|buyer|person|patient|investor|developer|actor|aircraft|plane|tailnum`)
	itemName = sideName(`item|movie|film|product|asin|parentasin|stock|book|isbn|artist|track|song|album|page|article|business|venue|poi|` +
		`repo|project|course|game|app|genre|subreddit|merchant|token|airport|hotel|video|anime|recipe|problem|question`)

	identifierName = regexp.MustCompile(`(?:` + identifiers + `)$`)
	nodeName       = regexp.MustCompile(`^` + affix + `$`)
	labelWord      = regexp.MustCompile(`^(?:label|community|truth)$`)
	rowNumberName  = regexp.MustCompile(`^(?:unnamed0|indexlevel0|rownames?)$`)
)

// The time.
var (
	plainTimeName = regexp.MustCompile(`^(?:event|unix)?(?:t|ts|time|timestamp|date|datetime|epoch|when)(?:utc|s|sec|seconds|ms|us|ns)?$`)
	timeName      = regexp.MustCompile(`time|date|stamp|epoch|unixts|(?:ed|sent)(?:at|on|utc)$|^(?:start|onset|sent|created|days?|hours?|minutes?|seconds?)$`)
	// furtherTimeWord matches a word of a name. It counts only where no name matches those above, and no column holds dates.
	furtherTimeWord = regexp.MustCompile(`^(?:t|ts|onset|begin|(?:step|tick|period|round|frame|wave|turn|snapshot|year|month|week|day|hour|minute|second|sec)s?|` +
		`zeit|zeitpunkt|datum|tijd|tid|temps|heure|fecha|hora|tiempo|tempo|czas|время|дата|时间|時間|日期|日時)$`)
	laterName    = regexp.MustCompile(`^end|end(?:time|date)|(?:time|date)end|stop|finish|dropoff|arriv|return|updat|modif|receiv`)
	durationName = regexp.MustCompile(`duration|elapsed|length|delay`)
	// notTimeName matches names that only seem to be those of a point in time.
	notTimeName = regexp.MustCompile(`sentiment|candidate|mandate|validated?$|timezone|birth|^times[^t]|[^p]times$|` +
		`(?:run|life|play|air|travel|trip|wait|waiting|watch|dwell|talk|lead|total)time|time(?:spent|taken|diff|delta)`)
	datePartName = regexp.MustCompile(`^(?:year|month|day|hour|minute|second)s?$`)
)

// Other things. The last two match a word of a name.
var (
	weightName  = regexp.MustCompile(`^(?:edge)?(?:w|wt|weights?|n|counts?|freq|frequency|value|multiplicity)$`)
	measureWord = regexp.MustCompile(`^(?:rating|rate|score|star|weight|amount|amt|price|cost|fare|value|distance|dist|delay|duration|length|size|` +
		`byte|packet|pkt|count|sign|rssi|lat|latitude|lon|lng|long|longitude|speed|temperature|age|quantity|qty|sentiment|strength|` +
		`probability|balance|volume|total|play|goal|point|rank|vote)s?$`)
	attributeWord = regexp.MustCompile(`^(?:id|idx|index|n|num|number|freq|frequency|label|type|kind|class|category|group|layer|relation|status|port|gender|sex|currency)s?$`)
)

// endName matches the name of one end of a pair, such as "start_station_id",
// "i" or "node1". Its groups hold the text around the word that tells which end.
func endName(words, whole, suffixes string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:(` + affix + `)(?:` + words + `)(` + affix + `)|(?:` + whole + `)|` +
		`(` + nouns + `|id|name)(?:` + suffixes + `)(id|name)?)$`)
}

// sideName matches the name of a kind of node, such as "movieId", or RecBole's "item_id:token".
func sideName(kinds string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + kinds + `)(?:` + identifiers + `|name|login|title|address)?(?:token)?$`)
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

var word = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+|\d+`)

// words cuts a name such as "startStation_ID" into "start", "station" and "id".
func words(name string) []string {
	all := word.FindAllString(name, 20)
	for i := range all {
		all[i] = strings.ToLower(all[i])
	}
	return all
}

func hasWord(name string, pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(words(name), pattern.MatchString)
}

func isTimeName(name string) bool {
	name = normalize(name)
	return plainTimeName.MatchString(name) || timeName.MatchString(name) && !durationName.MatchString(name) && !notTimeName.MatchString(name)
}

// isOtherName reports whether a name says that its column is not a point in time.
func isOtherName(name string) bool {
	key := normalize(name)
	return hasWord(name, measureWord) || hasWord(name, attributeWord) || notTimeName.MatchString(key) || durationName.MatchString(key) && key != "elapsed" ||
		agentName.MatchString(key) || itemName.MatchString(key) || nodeName.MatchString(key) && key != ""
}

func isFurtherTimeName(name string) bool { return hasWord(name, furtherTimeWord) && !isOtherName(name) }

func mayNameTime(name string) bool { return isTimeName(name) || isFurtherTimeName(name) }

// areSides reports whether two names are those of different kinds of node, as "user" and "item" are.
func areSides(a, b string) bool {
	a, b = normalize(a), normalize(b)
	return agentName.MatchString(a) && itemName.MatchString(b) || agentName.MatchString(b) && itemName.MatchString(a)
}
