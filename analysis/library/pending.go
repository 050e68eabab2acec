package library

import (
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

type pattern struct{}

var roundingMode = types.Invalid

func compilePattern(string) (*pattern, error)           { return nil, nil }
func parseFormat(string) (*pattern, error)              { return nil, nil }
func defineStrings(*builder)                            {}
func defineCharacters(*builder)                         {}
func defineNumbers(*builder)                            {}
func defineMath(*builder)                               {}
func defineBigIntegers(*builder)                        {}
func defineBigDecimals(*builder)                        {}
func addDecimals(a, _ value.Decimal) value.Decimal      { return a }
func subtractDecimals(a, _ value.Decimal) value.Decimal { return a }
