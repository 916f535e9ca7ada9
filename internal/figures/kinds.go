package figures

// Kind is a kind of figure. It is drawn by results/report/kind_NAME.go.
type Kind struct {
	Name string
	// Traces lets X be one of TraceColumns.
	Traces bool
	// Categorical sets the values of X evenly apart, even if they are numbers.
	Categorical bool
	// Map puts a second key column on Y, and the score on Color.
	Map bool
}

// Kinds is the table of all kinds.
var Kinds = []Kind{
	{Name: "box", Categorical: true},
	{Name: "line", Traces: true},
	{Name: "runs", Traces: true},
	{Name: "heatmap", Categorical: true, Map: true},
}

// KindNames lists the names of all kinds.
func KindNames() (names []string) {
	for _, kind := range Kinds {
		names = append(names, kind.Name)
	}
	return names
}
