package layout

import (
	"regexp"
	"slices"
	"strings"
)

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

// endsByName returns the best candidates for the sender and receiver columns.
func endsByName(header []string) [][2]int {
	usual, score := usualEnds(header)
	if score <= 1 {
		if further := furtherEnds(header); further != nil {
			return further
		}
	}
	return usual
}

// usualEnds ranks pairs of the usual names: first those that are built alike,
// and identifiers before the labels beside them.
func usualEnds(header []string) (best [][2]int, bestScore int) {
	senders, receivers := findEnds(header, senderName), findEnds(header, receiverName)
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
	return best, bestScore
}

// isLabelOf reports whether other is the identifier of what e labels, as
// "start_station_id" is to "start_station_name".
func (e end) isLabelOf(other end) bool {
	stem := strings.TrimSuffix(strings.TrimSuffix(e.key, "name"), "label")
	return other.key != e.key && identifierName.ReplaceAllString(other.key, "") == stem
}

// gluedID matches a name such as "USERID", whose case does not show its two words.
var gluedID = regexp.MustCompile(`(?i)^(\pL{3,})(id)$`)

// furtherEnds finds names that mirror each other, such as "send_col" and
// "receive_col", and those of the two sides of a network, such as "user" and "item".
func furtherEnds(header []string) (ends [][2]int) {
	const most = 200 // bounds the work on a file with very many columns
	header = header[:min(most, len(header))]
	var split [][]string
	var sides []int
	for c, name := range header {
		if split = append(split, words(gluedID.ReplaceAllString(name, "$1 $2"))); mayNameTime(name) || hasWord(name, measureWord) {
			split[c] = nil
		}
		if key := normalize(name); agentName.MatchString(key) || itemName.MatchString(key) {
			sides = append(sides, c)
		}
	}
	for a := range header {
		for b := range header {
			if mirror(split[a], split[b], a < b) || a < b && slices.Contains(sides, a) && slices.Contains(sides, b) && areSides(header[a], header[b]) {
				ends = append(ends, [2]int{a, b})
			}
		}
	}
	ends = slices.DeleteFunc(ends, func(pair [2]int) bool { // such as "src_port" and "home_type"
		return hasWord(header[pair[0]], attributeWord) && !identifierName.MatchString(strings.TrimSuffix(normalize(header[pair[0]]), "token"))
	})
	isID := func(c int) bool { return identifierName.MatchString(normalize(header[c])) }
	ends = prefer(ends, func(pair [2]int) bool { return isID(pair[0]) || isID(pair[1]) })
	return prefer(ends, func(pair [2]int) bool { return isID(pair[0]) && isID(pair[1]) })
}

// mirror reports whether two names differ in one word, which makes the first the
// sender. Where the words give no direction, the one that comes first in the file is.
func mirror(a, b []string, inOrder bool) bool {
	if len(a) != len(b) {
		return false
	}
	at := 0
	for at < len(a) && a[at] == b[at] {
		at++
	}
	if at == len(a) || !slices.Equal(a[at+1:], b[at+1:]) {
		return false
	}
	s, r := a[at], b[at]
	if len(a) == 1 && (s == "start" || r == "end") {
		return false
	}
	return furtherSenderWord.MatchString(s) && furtherReceiverWord.MatchString(r) ||
		inOrder && (slices.Contains(counterparts, [2]string{s, r}) || slices.Contains(counterparts, [2]string{r, s}) ||
			len(a) == 1 && s == "u" && r == "i") // user and item, in the files of TGN
}
