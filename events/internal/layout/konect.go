package layout

import "regexp"

var konectLine = regexp.MustCompile(`^%\s*(sym|asym|bip)\b`)

// konect follows the format of the KONECT collection: a first line that gives
// the kind of network, and rows of sender, receiver, weight and time.
func konect(l *Layout, t *trial) error {
	if len(l.comments) == 0 || !konectLine.Match(l.comments[0].Comment) {
		return nil
	}
	switch kind := string(konectLine.FindSubmatch(l.comments[0].Comment)[1]); {
	case kind == "bip":
		l.TwoSided = "the file says that it is bipartite"
	case kind == "sym" && !t.Pairs:
		l.Notes = append(l.Notes, "the file says that its pairs have no direction, which --undirected follows")
	}
	l.declared = func() error {
		if l.MaxFields < 4 {
			return l.ambiguous("the third column of a KONECT file is a weight, and this one has no fourth for the time")
		}
		l.Sender, l.Receiver, l.Time = 0, 1, 3
		return nil
	}
	return nil
}
