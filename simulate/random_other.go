//go:build !amd64 || purego

package simulate

var generate = generatePlain
