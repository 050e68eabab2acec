package exprcheck

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
)

// A Scope is an immutable set of variables, in which later ones hide earlier
// ones of the same name. The nil Scope is empty.
type Scope struct {
	outer    *Scope
	name     string
	variable *expr.Var // nil if the name is out of reach
	role     role
	why      string // why the name is out of reach

	// narrowed is the type that instanceof has shown the variable to have, or nil.
	narrowed types.Type
}

// role tells how a variable was introduced.
type role int

const (
	roleAlias role = iota
	roleParam
	roleValue   // val, or the variable of a lambda, loop or switch
	roleMutable // var
	roleLambda  // no variable, but the start of a lambda
)

// With returns s with aliases added. The members of one named expr.It can be named bare.
// A variable of the invalid type silences the errors of its uses.
func (s *Scope) With(aliases ...*expr.Var) *Scope {
	for _, v := range aliases {
		s = s.bind(v, roleAlias)
	}
	return s
}

// WithParams returns s with parameters of the view definition added.
func (s *Scope) WithParams(params ...*expr.Var) *Scope {
	for _, v := range params {
		s = s.bind(v, roleParam)
	}
	return s
}

// Without returns s with a name out of reach. If nothing else has that name,
// its use gets the message `"name" is not visible here: why`.
func (s *Scope) Without(name, why string) *Scope {
	return &Scope{outer: s, name: name, why: why}
}

func (s *Scope) bind(v *expr.Var, r role) *Scope {
	return &Scope{outer: s, name: v.Name, variable: v, role: r}
}

// lookup returns the innermost entry for name, or nil.
func (s *Scope) lookup(name string) *Scope {
	for s != nil && s.name != name {
		s = s.outer
	}
	return s
}

// inLambda reports whether a lambda starts between an entry of s and s itself.
func (s *Scope) inLambda(entry *Scope) bool {
	for ; s != entry; s = s.outer {
		if s.role == roleLambda {
			return true
		}
	}
	return false
}

// names returns the names of the variables, innermost first.
func (s *Scope) names() []string {
	var names []string
	seen := map[string]bool{}
	for ; s != nil; s = s.outer {
		if s.variable != nil && s.name != "" && !seen[s.name] {
			names = append(names, s.name)
		}
		seen[s.name] = true
	}
	return names
}

// typ returns the type that the variable of an entry is known to have.
func (s *Scope) typ() types.Type {
	if s.narrowed != nil {
		return s.narrowed
	}
	return s.variable.Type
}

// it returns the entry of the variable whose members can be named bare, or nil.
func (s *Scope) it() *Scope {
	if entry := s.lookup(expr.It); entry != nil && entry.variable != nil {
		return entry
	}
	return nil
}

// assuming returns s with what follows from cond having the given outcome.
func (s *Scope) assuming(cond expr.Expr, outcome bool) *Scope {
	switch cond := cond.(type) {
	case *expr.Unary:
		if cond.Op == expr.Not {
			return s.assuming(cond.X, !outcome)
		}
	case *expr.Binary:
		if cond.Op == expr.And && outcome || cond.Op == expr.Or && !outcome {
			return s.assuming(cond.X, outcome).assuming(cond.Y, outcome)
		}
	case *expr.InstanceOf:
		if ref, ok := cond.X.(*expr.Ref); ok && outcome {
			return s.narrowing(ref.Var, cond.Of)
		}
	}
	return s
}

// narrowing returns s with v known to be a t. A var keeps its type, since it may change.
func (s *Scope) narrowing(v *expr.Var, t types.Type) *Scope {
	entry := s.lookup(v.Name)
	if entry == nil || entry.variable != v || entry.role == roleMutable {
		return s
	}
	if t != types.Invalid && types.Subtype(types.Box(entry.typ()), t) {
		return s
	}
	return &Scope{outer: s, name: v.Name, variable: v, role: entry.role, narrowed: t}
}
