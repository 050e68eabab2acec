// Package proof has no code but the tests that hold the rules to one law: applying
// them as long as possible, in any order, ends, and gives the view that the language defines.
//
// A seed gives a metamodel, a view definition and a model, all as text. An oracle of
// nested loops, which knows no operator, rule or engine, says what the view must be.
//
//	go test ./runtime/internal/proof -cases 100000 -timeout 0
//	go test ./runtime/internal/proof -run TestProperties -seed 4711 -cases 1
package proof
