package syntax

import (
	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
)

func variable(c parser.IVariableContext) *ast.Variable {
	if c == nil {
		return nil
	}
	return &ast.Variable{Range: extent(c), Type: typeRef(c.GetOf()), Name: ident(c.GetName())}
}

func typeRef(c parser.ITypeRefContext) *ast.Type {
	switch {
	case c == nil:
		return nil
	case c.GetName() != nil:
		return &ast.Type{Range: extent(c), Name: qualifiedName(c.GetName()), Args: typeArguments(c.GetArgs()), Dims: len(c.GetDims())}
	case c.GetResult() != nil:
		return &ast.Type{Range: extent(c), Args: each(c.GetParams(), typeRef), Result: typeRef(c.GetResult())}
	default:
		return missingType(gap(c))
	}
}

func missingType(at ast.Range) *ast.Type { return &ast.Type{Range: at, Name: missingName(at)} }

func typeArguments(c parser.ITypeArgumentsContext) []*ast.Type {
	if c == nil {
		return nil
	}
	return each(c.GetList(), typeArgument)
}

func typeArgument(c parser.ITypeArgumentContext) *ast.Type {
	switch {
	case c.GetWildcard() != nil:
		lower := c.GetBound() != nil && token(c.GetBound()).Kind == parser.SUPER
		return &ast.Type{Range: extent(c), Wildcard: true, Super: lower, Bound: typeRef(c.GetOf())}
	case c.GetOf() != nil:
		return typeRef(c.GetOf())
	default:
		return missingType(gap(c))
	}
}
