// Package symbol holds what the checker learns about the names in a file, for
// editor features. The tables lie beside the syntax tree, and are filled for broken text too.
package symbol

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// Kind tells what a symbol names, and so the type of its Object.
type Kind int

// The kinds of symbols.
const (
	Variable    Kind = iota + 1 // *expr.Var: an alias, a lambda's parameter or a local
	Param                       // *expr.Var
	Class                       // *ecore.Class of a source metamodel
	DataType                    // *ecore.DataType, enums included
	Feature                     // *ecore.Feature of a source class
	Literal                     // *ecore.Literal
	Package                     // *ecore.Package
	ImportAlias                 // *ecore.Package, under the name that an import gives it
	ViewClass                   // *ecore.Class of the view type
	ViewFeature                 // *ecore.Feature of a view class
	Func                        // *library.Func
	JavaClass                   // string: the simple name of a class of the library, such as "Math"
)

// A Symbol is something that has a name. Equal symbols are the same thing.
type Symbol struct {
	Kind   Kind
	Object any
}

// An Occurrence is a place where a symbol is named.
type Occurrence struct {
	Span       source.Span
	Symbol     Symbol
	Definition bool // the name is introduced here
}

// A Binding makes a variable visible in a span of text.
type Binding struct {
	Var  *expr.Var
	Span source.Span
}

// A Call lists the functions that a call may mean.
type Call struct {
	Candidates []*library.Func
	Chosen     *library.Func // nil if none fits
}

// A Table holds the findings for one file.
type Table struct {
	// Types has the type of each expression that is a value.
	Types map[ast.Expr]types.Type

	// Qualifiers has the expressions that name a Class, DataType or JavaClass
	// before a static member, such as the Math of Math.abs.
	Qualifiers map[ast.Expr]Symbol

	// Calls has the calls of library functions that are written with arguments.
	Calls map[*ast.Call]Call

	// Occurrences is in no particular order.
	Occurrences []Occurrence

	// Bindings has the variables that expressions introduce, the implicit ones
	// included. One that hides another comes after it.
	Bindings []Binding
}

// NewTable returns an empty table.
func NewTable() *Table {
	return &Table{
		Types:      map[ast.Expr]types.Type{},
		Qualifiers: map[ast.Expr]Symbol{},
		Calls:      map[*ast.Call]Call{},
	}
}

// Define records that the name at span introduces a symbol. It ignores a missing name.
func (t *Table) Define(span source.Span, kind Kind, object any) {
	t.add(Occurrence{span, Symbol{kind, object}, true})
}

// Use records that the name at span refers to a symbol. It ignores a missing name.
func (t *Table) Use(span source.Span, kind Kind, object any) {
	t.add(Occurrence{span, Symbol{kind, object}, false})
}

func (t *Table) add(o Occurrence) {
	if o.Span.Start < o.Span.End {
		t.Occurrences = append(t.Occurrences, o)
	}
}

// LocalsAt returns the variables that expressions make visible at offset,
// innermost first. It includes those that an earlier one of the same name hides.
func (t *Table) LocalsAt(offset int) []*expr.Var {
	var locals []*expr.Var
	for i := len(t.Bindings) - 1; i >= 0; i-- {
		if b := t.Bindings[i]; b.Span.Touches(offset) {
			locals = append(locals, b.Var)
		}
	}
	return locals
}
