package results

import (
	"strings"
	"testing"
)

func TestMixedArchitecturesAreNamed(t *testing.T) {
	v1 := Build{Platform: "linux/amd64", Level: "v1", CPU: "one"}
	for _, c := range []struct {
		other Build
		want  string
	}{
		{Build{Platform: "linux/amd64", Level: "v1", CPU: "another"}, ""},
		{Build{Platform: "linux/amd64"}, ""},
		{Build{Platform: "linux/amd64", Level: "v3"}, "(amd64 v1; amd64 v3)"},
		{Build{Platform: "darwin/arm64"}, "(amd64 v1; arm64)"},
	} {
		if got := MixedArchitectures([]Build{v1, c.other}); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("beside %v: got %q, want %q", c.other, got, c.want)
		}
	}
}
