//go:build !amd64 || purego

package online

var combine, center, normalize, multiply = combinePlain, centerPlain, normalizePlain, multiplyPlain

var differentiateCertain = differentiateCertainPlain
