package results

// Manifest is manifest.json: what a results folder holds and what made it.
type Manifest struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"`
	Title         string `json:"title,omitempty"`
	Description   string `json:"description,omitempty"`
	Replicates    int    `json:"replicates"`
	// Reduced marks a run cut down by --quick.
	Reduced bool `json:"reduced,omitempty"`
	// Study is the resolved study as YAML. study.yaml holds a copy.
	Study string `json:"study"`
	// Settings holds every setting that a stored row depends on, by name.
	Settings map[string]string `json:"settings"`
	// TimeUnit is the unit of the time columns, such as "day", or empty.
	TimeUnit string   `json:"time_unit,omitempty"`
	Inputs   []Input  `json:"inputs,omitempty"`
	Builds   []Build  `json:"builds"`
	Figures  []Figure `json:"figures,omitempty"`
	Tables   []Table  `json:"tables,omitempty"`
}

// Input is an event file that a study read.
type Input struct {
	Dataset string `json:"dataset"`
	File    string `json:"file"`
	SHA256  string `json:"sha256"` // of the content, unzipped
}

// Build is a program and a processor that computed rows of a folder.
type Build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
	// Level is the architecture level that the program was compiled for, such
	// as "v1" for GOAMD64=v1. It is empty if it was not recorded.
	Level string `json:"level,omitempty"`
}
