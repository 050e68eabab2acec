package expr

import "neojoin/analysis/types"

// control prints the expressions that start with a keyword or a brace, and assignments.
func (p *printer) control(e Expr) {
	switch e := e.(type) {
	case *If:
		p.conditional(e)
	case *Switch:
		p.selection(e)
	case *Block:
		p.write("{ ")
		p.list(e.List, "; ")
		p.write(" }")
	case *Return:
		p.write("return ")
		p.expr(e.X, loosest)
	case *Declare:
		p.declaration(e)
	case *Assign:
		p.write(p.name(e.Var), " = ")
		p.expr(e.Value, loosest)
	case *For:
		p.write("for (", p.name(e.Var), " : ")
		p.expr(e.In, loosest)
		p.write(") ")
		p.expr(e.Body, loosest)
	case *Loop:
		p.loop(e)
	default:
		p.write("<invalid>")
	}
}

func (p *printer) conditional(e *If) {
	p.write("if (")
	p.expr(e.Cond, loosest)
	p.write(") ")
	if e.Else == nil {
		p.expr(e.Then, loosest)
		return
	}
	p.expr(e.Then, disjunction) // an inner "if" would take the "else"
	p.write(" else ")
	p.expr(e.Else, loosest)
}

func (p *printer) selection(e *Switch) {
	p.write("switch ")
	if e.Var.Name != "" {
		p.write(p.name(e.Var), " : ")
	}
	p.expr(e.Subject, loosest)
	p.write(" {")
	for _, c := range e.Cases {
		if c.Guard != nil {
			p.write(" ", testedName(c.Guard))
		}
		if c.Cond != nil {
			p.write(" case ")
			p.expr(caseValue(c.Cond, e.Var), loosest)
		}
		if c.Then == nil {
			p.write(",")
		} else {
			p.write(": ")
			p.expr(c.Then, loosest)
		}
	}
	if e.Default != nil {
		p.write(" default: ")
		p.expr(e.Default, loosest)
	}
	p.write(" }")
}

// caseValue returns the v of the condition subject == v that "case v" stands for, and any other condition itself.
func caseValue(cond Expr, subject *Var) Expr {
	if test, ok := cond.(*Binary); ok && test.Op == Eq && test.X.Span() == test.Span() {
		if ref, ok := Written(test.X).(*Ref); ok && ref.Var == subject {
			return test.Y
		}
	}
	return cond
}

func (p *printer) declaration(e *Declare) {
	if e.Mutable {
		p.write("var ")
	} else {
		p.write("val ")
	}
	if needsType(e) {
		p.write(e.Var.Type.String(), " ")
	}
	p.write(p.name(e.Var), " = ")
	p.expr(e.Value, loosest)
}

// needsType reports whether the text of a declaration's value does not tell the type of its variable.
func needsType(e *Declare) bool {
	t := e.Var.Type
	if literal, ok := e.Value.(*Const); ok && t != types.Null && (literal.Value.IsNull() || types.Widens(t, types.Int)) {
		return true // no literal is a byte, a short or a char
	}
	return !types.Identical(t, Written(e.Value).Type())
}

func (p *printer) loop(e *Loop) {
	p.write("for (")
	p.list(e.Init, ", ")
	p.write(";")
	if e.Cond != nil {
		p.write(" ")
		p.expr(e.Cond, loosest)
	}
	p.write(";")
	if len(e.Update) > 0 {
		p.write(" ")
		p.list(e.Update, ", ")
	}
	p.write(") ")
	p.expr(e.Body, loosest)
}
