// Package datasets finds and downloads the three public networks of the
// paper. [Fetch] is the only code in netpp that touches the network.
//
// The files are those of the Stanford Network Analysis Project (Leskovec and
// Krevl): Paranjape, Benson and Leskovec 2017, and Panzarasa, Opsahl and Carley 2009.
package datasets

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
)

// file is a gzipped data set, with the SHA-256 of its unzipped content.
type file struct{ name, sha256 string }

var files = []file{
	{"email-Eu-core-temporal.txt.gz", "1835c94dc6685dcf2a614a1b6a0275b323dd4002f7aa111fbe9f76db8864391f"},
	{"CollegeMsg.txt.gz", "e00ba2415373dee52c00616065bcceaa4750e78de60d1855c76470600f10740f"},
	{"sx-mathoverflow.txt.gz", "2bf52f784cdba69730f912633aa1414b381059406ded2c38bc37658ead5b0773"},
}

// Has reports whether [Fetch] downloads a file of that name.
func Has(name string) bool {
	return slices.ContainsFunc(files, func(f file) bool { return f.name == name })
}

// Dir returns the folder of the data sets: chosen if it is not empty, else
// $NETPP_DATA, else netpp in the user's cache. The folder need not exist.
func Dir(chosen string) string {
	if dir := cmp.Or(chosen, os.Getenv("NETPP_DATA")); dir != "" {
		return dir
	}
	cache, err := os.UserCacheDir()
	if err != nil { // a user with no home, as in some containers
		return "netpp-data"
	}
	return filepath.Join(cache, "netpp")
}
