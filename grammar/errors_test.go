package grammar_test

import (
	"fmt"
	"strings"
	"testing"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// Each text has one error, at the place between « and ».
func TestMessages(t *testing.T) {
	for marked, want := range map[string]string{
		`«from» `:                                `expected a class name after "from"`,
		"from A a join B b «on»\ncreate {}":      `expected an expression after "on"`,
		`from A a «creat» B { a.x }`:             `expected "join", "where", "group by", "order by", "limit" or "create", found "creat"; did you mean "create"?`,
		`from A where x «and» y create`:          `expected "join", "where", "group by", "order by", "limit" or "create", found "and"; did you mean "&&"?`,
		`from A a «{» a.x }`:                     `expected "create" after "a", found "{"`,
		`from A a «on» x create`:                 `"on" belongs to a join; to filter, write "where"`,
		`from A where x «join» B create`:         `joins must come before "where" and "group by"`,
		`from A group by x «where» y create`:     `"where" must come before "group by": it filters rows, not groups`,
		`from A create B «where» x`:              `"where" belongs between "from" and "create"`,
		`from Group «group» where x create`:      `expected "by" after "group"; as a name, the keyword is written ^group`,
		`from Root «root» create`:                `"root" is a keyword; write ^root to use it as a name`,
		`from A limit 1 «order» by x create`:     `"limit" must be the last clause before "create"`,
		`from A order by x «where» y create`:     `"order by" must come after the joins, "where" and "group by"`,
		`from A limit 1 «limit» 2 create`:        `a query has only one "limit"`,
		`from A a «order» a.x create`:            `expected "by" after "order"`,
		`from A create B «limit» 3`:              `"limit" belongs between "from" and "create"`,
		`from A create if «used»`:                `expected "referenced" after "if", found "used"`,
		`from A create «derive» A.b := 1`:        `"derive" must come before the queries`,
		`derive «b» := 1`:                        `expected a class and its feature after "derive", as in "Class.feature"`,
		`derive A.b «=» 1`:                       `a derived feature gets its value with ":="`,
		"derive A.b «:=»\nderive A.c := 1":       `expected an expression after ":="`,
		`«form» A create B`:                      `expected a query, found "form"; did you mean "from"?`,
		`from A create «import» "x"`:             `imports must come before parameters and queries`,
		`«export» w to "u"`:                      `a file has only one export; put the second view into a file of its own`,
		`import «x»`:                             `expected a URI in quotes after "import", found "x"`,
		"import «\"http:»\nimport \"b\"":         `this string is never closed; end it with "`,
		"«/*» it's prose\nand more":              `this comment is never closed; end it with */`,
		`param p «EInt»`:                         `expected ":" after "p", found "EInt"`,
		"create A «{» x\nfrom B create":          `this "{" is never closed; expected "}" before "from"`,
		`create A { x } «}»`:                     `this "}" closes nothing`,
		`create A { a«,» b }`:                    `features need no separator; remove the ","`,
		`create A { «from» := 1 }`:               `"from" is a keyword; write ^from to use it as a name`,
		`create A { x := f[ «id» ] }`:            `"id" is a keyword; write ^id to use it as a name`,
		`create A { x: T «}»`:                    `expected "=" or ":=" and the value of the feature after "T", found "}"`,
		`create A { x [«orderd»] = y }`:          `"orderd" is not a modifier; did you mean "ordered"?`,
		`create A { x [1..«9999999999»] = y }`:   `a bound must be a whole number up to 2147483647, not "9999999999"`,
		`create A { x := a «?» b : c }`:          `expected a feature or "}", found "?"; a choice is written "if (condition) a else b"`,
		`create A { x := f(1 «2») }`:             `expected "," or ")", found "2"`,
		`create A { x := «“»a” }`:                `expected an expression after ":=", found the character U+201C '“'; did you mean '"'?`,
		`create A { x := "é«\d»" }`:              `this is no escape; a backslash itself is written \\, also in a regular expression`,
		`create A { x := "«\ud83d»" }`:           `this is half of a surrogate pair, which no text can hold alone; write both halves`,
		`create A { x := «1.5L» }`:               `"1.5L" has the suffix of a whole number, so it cannot have a fraction or an exponent`,
		`create A { x := a «> >» b }`:            `the parts of an operator must stand together, with nothing between them`,
		`create A { «val» x = 1 }`:               `"val" needs a block or a lambda around it, as in { val x = 1; x + 1 }`,
		`create A { x := { val y «:=» 1 } z=a }`: `a variable gets its value with "="; ":=" is for features`,
		`create A { x := { y «:=» 1 } z=a }`:     `":=" is for features; to make an object, write "create" and a class name before the "{"`,
	} {
		file := source.NewFile("v.nj", header+strings.NewReplacer("«", "", "»", "").Replace(marked))
		_, errors := grammar.Parse(file)
		if len(errors) != 1 {
			t.Errorf("%s: %v", marked, errors)
			continue
		}
		span := file.Span(errors[0].Location)
		got := file.Text[len(header):span.Start] + "«" + file.Slice(span) + "»" + file.Text[span.End:]
		if got != marked || errors[0].Message != want {
			t.Errorf(" got %s: %s\nwant %s: %s", got, errors[0].Message, marked, want)
		}
	}
}

func TestMissingExport(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "the file must start with an export",
		"from A create":             "the file must start with an export",
		`exprot v to "u" import ""`: `did you mean "export"?`,
	} {
		if tree, errors := parse(text); tree.Export != nil || len(errors) != 1 || !strings.Contains(errors[0].Message, want) {
			t.Errorf("%q: %v", text, errors)
		}
	}
}

func TestFixesMendTheText(t *testing.T) {
	for _, text := range []string{"create A { id := 1 }", "create A { a; b }", "create A { x := f(1 }", "form A create", "from A where x or y create"} {
		_, errors := parse(header + text)
		parseValid(t, source.Apply(header+text, errors[0].Fixes[0].Edits))
	}
}

// Each text has a cursor at ‸, where completion needs the nodes around it.
func TestHalfTypedText(t *testing.T) {
	for marked, want := range map[string]struct{ path, query string }{
		"from ‸":                                 {"Class QualifiedName Ident", "(Source (Class _))"},
		"from p.‸\ncreate B":                     {"Class QualifiedName Ident", "(Source (Class p._)) B"},
		"from A join X on ‸":                     {"Join On BadExpr", "(Source (Class A) (Join (Class X) (On _)))"},
		"from A join X using ‸\ncreate":          {"Join Using Ident", "(Source (Class A) (Join (Class X) (Using _)))"},
		"from A b where b.‸ create B":            {"Where Member Ident", "(Source (Class A b) (Where (Member b _))) B"},
		"from A where f[ x.‸\ncreate B":          {"Block Member Ident", "(Source (Class A) (Where (Call f (Lambda (Block (Member x _)))))) B"},
		"create A extends ‸ {}":                  {"Query QualifiedName Ident", "A _ (Body)"},
		"create {\n b.‸\n y = 2 }":               {"Feature Member Ident", "(Body (Feature (Member b _)) (Feature y 2))"},
		"create {\n x = ‸\n y = 2 }":             {"Body Feature BadExpr", "(Body (Feature x _) (Feature y 2))"},
		"create {\n x = f(1, ‸\n y = 2 }":        {"Feature Call BadExpr", "(Body (Feature x (Call f 1 _)) (Feature y 2))"},
		"create {\n x = f( ‸\n y = 2 }":          {"Body Feature Call", "(Body (Feature x (Call f)) (Feature y 2))"},
		"create {\n x = f[ p | ‸\n y = 2 }":      {"Call Lambda Block", "(Body (Feature x (Call f (Lambda (Variable p) (Block)))) (Feature y 2))"},
		"create {\n x = { ‸\n y := 2 }":          {"Body Feature Block", "(Body (Feature x (Block)) (Feature Calculated y 2))"},
		"create {\n x [!unique, ‸\n y = 2 }":     {"Modifiers Modifier Ident", "(Body (Feature x (Modifiers (Modifier Negated unique) (Modifier _)) _) (Feature y 2))"},
		"create {\n x: ‸ = 1 }":                  {"Feature QualifiedName Ident", "(Body (Feature x _ 1))"},
		"create {\n x = \"a‸\n y = \"b\" }":      {"Body Feature Literal", `(Body (Feature x "a") (Feature y "b"))`},
		"create {\n x = 1 /* a\n y = b‸ }":       {"Body Feature Ident", "(Body (Feature x 1) (Feature y b))"},
		"create {\n x\n ‸\ncreate B { y }":       {"File Query Body", "(Body (Feature x))"},
		"create {\n x\n ‸\n create root B { y }": {"File Query Body", "(Body (Feature x))"},
	} {
		text := header + strings.Replace(marked, "‸", "", 1)
		tree := checkText(t, text)
		var path string
		for _, node := range ast.PathAt(tree, len(header)+strings.Index(marked, "‸")) {
			path += " " + strings.TrimPrefix(fmt.Sprintf("%T", node), "*ast.")
		}
		query := strings.Join(dumpAll(childrenOf(tree.Queries[0])), " ")
		if !strings.HasSuffix(path, want.path) || query != want.query || !tree.Queries[0].Broken {
			t.Errorf("%q\n got%s in %s\nwant %s in %s", marked, path, query, want.path, want.query)
		}
	}
}

func TestLimits(t *testing.T) {
	const nesting, chain = "limit of 256 levels", "limit of 2000"
	many := func(text string) string { return strings.Repeat(text, 50_000) }
	for name, c := range map[string]struct{ value, want string }{
		"parentheses":    {many("(") + "1" + many(")"), nesting},
		"open brackets":  {many("["), nesting},
		"blocks":         {many("{") + many("}"), nesting},
		"lambdas":        {many("f[a|"), nesting},
		"conditions":     {many("if (a) 1 else "), nesting},
		"assignments":    {"(" + many("a=") + "1)", nesting},
		"types":          {"a as " + many("L<"), nesting},
		"patterns":       {many("create B { y := "), nesting},
		"operators":      {many("1+") + "1", chain},
		"members":        {many("a.") + "a", chain},
		"signs":          {many("!") + "a", chain},
		"casts":          {"a" + many(" as T"), chain},
		"nested chains":  {strings.Repeat("(", 30) + "1" + strings.Repeat(strings.Repeat("+1", 100)+")", 30), chain},
		"endless errors": {many("a b c, "), "limit for one file is 100"},
	} {
		tree, errors := parse(header + "create A { x := " + c.value + " }\nfrom B create")
		if len(errors) == 0 {
			t.Fatalf("%s: no error", name)
		}
		if last := errors[len(errors)-1]; last.Code != "syntax-limit" || !strings.Contains(last.Message, c.want) || len(errors) > 1 && len(errors) != 101 {
			t.Errorf("%s: %v", name, errors)
		}
		if got := dump(tree.Queries[len(tree.Queries)-1]); got != "(Query (Source (Class B)))" || !tree.Queries[0].Broken {
			t.Errorf("%s: the next query is %s", name, got)
		}
	}
	parseExpr(t, strings.Repeat("(", 250)+"1"+strings.Repeat("+1", 300)+strings.Repeat(")", 250))
	if _, errors := parse(header + strings.Repeat(" ", 1<<20)); len(errors) != 1 || !strings.Contains(errors[0].Message, "limit of 1 MiB") {
		t.Errorf("size: %v", errors)
	}
}
