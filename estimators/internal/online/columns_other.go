//go:build !amd64 || purego

package online

var combine, center, normalize = combinePlain, centerPlain, normalizePlain
