package layout

// zeek follows the logs of the Zeek network monitor, whose comments name the
// columns and the mark of a missing value, and whose fields are never quoted.
func zeek(l *Layout, _ *trial) error {
	missing := "-"
	for _, comment := range l.comments {
		switch fields := names(comment.Fields); {
		case len(fields) == 2 && fields[0] == "#unset_field":
			missing = fields[1]
		case len(fields) == l.MaxFields+1 && fields[0] == "#fields":
			l.Header, l.MinFields, l.Missing, l.Literal = fields[1:], l.MaxFields, missing, true
		}
	}
	return nil
}
