package ast

// Inspect calls visit for node and, if that returns true, inspects the node's
// children in the order of the text.
func Inspect(node Node, visit func(Node) bool) {
	if visit(node) {
		children(func(child Node) { Inspect(child, visit) }).of(node)
	}
}

// PathAt returns the nodes that a cursor at offset touches, from the file to
// the innermost. Between two nodes it takes a missing one, else a name that
// ends there, else the one that starts there.
func PathAt(file *File, offset int) []Node {
	return pathFrom(file, offset)
}

func pathFrom(node Node, offset int) []Node {
	var best []Node
	children(func(child Node) {
		if !child.Span().Touches(offset) {
			return
		}
		if path := pathFrom(child, offset); best == nil || claim(path, offset) > claim(best, offset) {
			best = path
		}
	}).of(node)
	return append([]Node{node}, best...)
}

// claim ranks a path by how likely a cursor at offset means its innermost node.
func claim(path []Node, offset int) int {
	innermost := path[len(path)-1]
	_, isName := innermost.(*Ident)
	switch span := innermost.Span(); {
	case span.Start == span.End:
		return 3
	case isName:
		return 2
	case offset < span.End:
		return 1
	default:
		return 0
	}
}

// children is a function to call for each child of a node.
type children func(Node)

// each visits those of the nodes that are not nil.
func each[N interface {
	comparable
	Node
}](visit children, nodes ...N) {
	var none N
	for _, node := range nodes {
		if node != none {
			visit(node)
		}
	}
}

func (visit children) of(node Node) {
	switch n := node.(type) {
	case *File:
		each(visit, n.Export)
		each(visit, n.Imports...)
		each(visit, n.Params...)
		each(visit, n.Derives...)
		each(visit, n.Queries...)
	case *Export:
		each(visit, n.Name)
		each(visit, n.URI)
		each(visit, n.Conforms)
	case *Conforms:
		each(visit, n.URI)
	case *Import:
		each(visit, n.URI)
		each(visit, n.Alias)
	case *Param:
		each(visit, n.Name)
		each(visit, n.Type)
	case *Derive:
		each(visit, n.Class)
		each(visit, n.Feature)
		each(visit, n.Value)
	case *QualifiedName:
		each(visit, n.Parts...)
	case *Case:
		each(visit, n.Guard)
		each(visit, n.Value, n.Then)
	case *Variable:
		each(visit, n.Type)
		each(visit, n.Name)
	case *Type:
		each(visit, n.Name)
		each(visit, n.Args...)
		each(visit, n.Bound, n.Result)
	case Expr:
		visit.ofExpr(n)
	default:
		visit.ofQueryPart(n)
	}
}

func (visit children) ofQueryPart(node Node) {
	switch n := node.(type) {
	case *Query:
		each(visit, n.Source)
		each(visit, n.Name)
		each(visit, n.Parents...)
		each(visit, n.Body)
	case *Source:
		each(visit, n.From)
		each(visit, n.Joins...)
		each(visit, n.Wheres...)
		each(visit, n.GroupBy)
		each(visit, n.OrderBy)
		each(visit, n.Limit)
	case *Class:
		each(visit, n.Name)
		each(visit, n.Alias)
	case *Join:
		each(visit, n.Class)
		each(visit, n.Conditions...)
	case *Using:
		each(visit, n.With)
		each(visit, n.Features...)
	case *On:
		each(visit, n.Cond)
	case *Where:
		each(visit, n.Cond)
	case *GroupBy:
		each(visit, n.Keys...)
	case *OrderBy:
		each(visit, n.Keys...)
	case *SortKey:
		each(visit, n.Value)
	case *Limit:
		each(visit, n.Count)
	case *Body:
		each(visit, n.Features...)
	case *Feature:
		each(visit, n.Name)
		each(visit, n.Type)
		each(visit, n.Modifiers)
		each(visit, n.Value)
		each(visit, n.Subquery, n.Pattern)
	case *Subquery:
		each(visit, n.Name)
		each(visit, n.Body)
	case *Modifiers:
		each(visit, n.List...)
	case *Modifier:
		each(visit, n.Flag)
	}
}

func (visit children) ofExpr(expr Expr) {
	switch n := expr.(type) {
	case *Collection:
		each(visit, n.Elems...)
	case *Paren:
		each(visit, n.X)
	case *Member:
		each(visit, n.X)
		each(visit, n.TypeArgs...)
		each(visit, n.Name)
	case *Call:
		each(visit, n.Fun)
		each(visit, n.Args...)
	case *Lambda:
		each(visit, n.Params...)
		each(visit, n.Body)
	case *Unary:
		each(visit, n.X)
	case *Binary:
		each(visit, n.X, n.Y)
	case *Assign:
		each(visit, n.Target, n.Value)
	case *New:
		each(visit, n.Call)
	case *Return:
		each(visit, n.X)
	case *Postfix:
		each(visit, n.X)
	case *Cast:
		each(visit, n.X)
		each(visit, n.Type)
	case *InstanceOf:
		each(visit, n.X)
		each(visit, n.Type)
	case *If:
		each(visit, n.Cond, n.Then, n.Else)
	case *Switch:
		each(visit, n.Var)
		each(visit, n.X)
		each(visit, n.Cases...)
		each(visit, n.Default)
	case *Block:
		each(visit, n.List...)
	case *Declaration:
		each(visit, n.Var)
		each(visit, n.Value)
	case *ForEach:
		each(visit, n.Var)
		each(visit, n.In, n.Body)
	case *For:
		each(visit, n.Init...)
		each(visit, n.Cond)
		each(visit, n.Update...)
		each(visit, n.Body)
	}
}
