package expr

// Format returns e as a user would write it.
func Format(e Expr, rename func(*Var) string) string { return "" }
