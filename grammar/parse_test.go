package grammar_test

import (
	"strings"
	"testing"

	"neojoin/grammar/ast"
)

func parseValid(t *testing.T, text string) *ast.File {
	t.Helper()
	tree, errors := parse(text)
	if len(errors) > 0 {
		t.Fatalf("%s: %v", text, errors)
	}
	checkTree(t, text, tree, true)
	return tree
}

func parseExpr(t *testing.T, text string) ast.Expr {
	t.Helper()
	const before = header + "create A { x := "
	expr := parseValid(t, before+text+" }").Queries[0].Body.Features[0].Value
	if span := expr.Span(); span.Start != len(before) || span.End != len(before+text) {
		t.Errorf("%s spans %v, from %d", text, span, len(before))
	}
	return expr
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		`a || b && c == d < e ?: f + g * h`: `(Binary || a (Binary && b (Binary == c (Binary < d (Binary ?: e (Binary + f (Binary * g h)))))))`,
		`a * b + c .. d >= e !== f`:         `(Binary !== (Binary >= (Binary .. (Binary + (Binary * a b) c) d) e) f)`,
		`a - b - c ** d ** e`:               `(Binary - (Binary - a b) (Binary ** (Binary ** c d) e))`,
		`a >> b >>> c >.. d ..< e -> f`:     `(Binary -> (Binary ..< (Binary >.. (Binary >>> (Binary >> a b) c) d) e) f)`,
		`-a.b as int * 2`:                   `(Binary * (Unary - (Cast (Member a b) (Type int))) 2)`,
		`a + b instanceof p.C && d`:         `(Binary && (InstanceOf (Binary + a b) (Type p.C)) d)`,
		`1..2`:                              `(Binary .. 1 2)`,
		`1.toString`:                        `(Member 1 toString)`,
		"a\n-b":                             `(Binary - a b)`,
		`s.id?.from.^create::f`:             `(Member Static (Member (Member NullSafe (Member s id) from) create) f)`,
		"s.\nid":                            `(Member s id)`,
		`f(1, 2)[ x ].g()`:                  `(Call (Member (Call f 1 2 (Lambda (Block x))) g))`,
		`a.f[ x, p.T<U> y | x; y ]`:         `(Call (Member a f) (Lambda (Variable x) (Variable (Type p.T (Type U)) y) (Block x y)))`,
		`a.f[ x < y ]`:                      `(Call (Member a f) (Lambda (Block (Binary < x y))))`,
		`a.f(x | x)`:                        `(Call (Member a f) (Lambda Short (Variable x) (Block x)))`,
		`[| $0 ]`:                           `(Lambda (Block $0))`,
		`[ (A)=>B f | f ]`:                  `(Lambda (Variable (Type (Type A) (Type B)) f) (Block f))`,
		`a.<List<? super T>>f`:              `(Member a (Type List (Type Wildcard Super (Type T))) f)`,
		`a as int[][]`:                      `(Cast a (Type Dims=2 int))`,
		`#[#{}, (1)]`:                       `(Collection (Collection Set) (Paren 1))`,
		`if (a) if (b) 1 else 2`:            `(If a (If b 1 2))`,
		`{ val T a = 1 var b; b += a }`:     `(Block (Declaration (Variable (Type T) a) 1) (Declaration Mutable (Variable b)) (Assign += b a))`,
		`{ for (T x : xs) n = x }`:          `(Block (ForEach (Variable (Type T) x) xs (Assign = n x)))`,
		`for (var i = 0; i < 2; i++) i`:     `(For (Declaration Mutable (Variable i) 0) (Binary < i 2) (Postfix ++ i) i)`,
		`switch T v : a { case 1, T: 2 }`:   `(Switch (Variable (Type T) v) a (Case 1) (Case (Type T) 2))`,
		`switch (v : a) { default: 1 }`:     `(Switch (Variable v) a 1)`,
		`new p.T<U>(1)`:                     `(Unsupported new)`,
		`while (a) b`:                       `(Unsupported while)`,
		`do a while (b)`:                    `(Unsupported do)`,
		`try a catch (E e) b finally c`:     `(Unsupported try)`,
		`throw new E`:                       `(Unsupported throw)`,
		`[ return a ]`:                      `(Lambda (Block (Return a)))`,
	} {
		if got := dump(parseExpr(t, text)); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLiterals(t *testing.T) {
	for text, want := range map[string]ast.Literal{
		`null`:                     {Kind: ast.Null, Value: "null"},
		`true`:                     {Kind: ast.Bool, Value: "true"},
		`1_000`:                    {Kind: ast.Int, Value: "1000"},
		`0XbD`:                     {Kind: ast.Int, Value: "bd", Hex: true},
		`0xF#L`:                    {Kind: ast.Long, Value: "f", Hex: true},
		`0xF#BI`:                   {Kind: ast.BigInteger, Value: "f", Hex: true},
		`1l`:                       {Kind: ast.Long, Value: "1"},
		`1.5F`:                     {Kind: ast.Float, Value: "1.5"},
		`1E-3`:                     {Kind: ast.Double, Value: "1e-3"},
		`1d`:                       {Kind: ast.Double, Value: "1"},
		`1.5bd`:                    {Kind: ast.BigDecimal, Value: "1.5"},
		`'"'`:                      {Kind: ast.String, Value: `"`},
		"'a\nb'":                   {Kind: ast.String, Value: "a\nb"},
		`"\t\\\"\101\0\477"`:       {Kind: ast.String, Value: "\t\\\"A\x00'7"},
		`"é\u00e9\ud83d\ude00//*"`: {Kind: ast.String, Value: "éé😀//*"},
	} {
		got := *parseExpr(t, text).(*ast.Literal)
		if got.Range = (ast.Range{}); got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

func TestDeclarations(t *testing.T) {
	for text, want := range map[string]string{
		`strict conforms to "c" import "i" as a param p: EList<a.B>`: `(Export v "u" (Conforms Strict "c")) (Import "i" a) (Param List p a.B)`,
		`from A create create root R {}`:                             `(Query (Source (Class A))) (Query Root R (Body))`,
		`from extends A a unique left join B with a using x, y on z where p where q group by k, l create C extends D, E`: `(Query Extends ` +
			`(Source (Class Extends A a) (Join Unique Left (Class B) (Using a x y) (On z)) (Where p) (Where q) (GroupBy k l)) C D E)`,
		`abstract A { a: T [1] b: p.U }`:             `(Query Abstract A (Body (Feature a T (Modifiers (Modifier Lower=1 Upper=1))) (Feature b p.U)))`,
		`create A { a b.c d = e f: T := g }`:         `(Body (Feature a) (Feature (Member b c)) (Feature d e) (Feature Calculated f T g)))`,
		`create A { a [ b ] c [!id, owned] = d }`:    `(Body (Feature (Call a (Lambda (Block b)))) (Feature c (Modifiers (Modifier Negated id) (Modifier owned)) d)))`,
		`create A { a [?, +, 2..*] = b }`:            `(Modifiers (Modifier Upper=1) (Modifier Lower=1 Upper=-1) (Modifier Lower=2 Upper=-1 Interval)) b)))`,
		`create A { a create { b } c create D e=f }`: `(Feature a (Subquery (Body (Feature b)))) (Feature c (Subquery D)) (Feature e f)))`,
		`create A { a := create B { c } }`:           `(Feature Calculated a (Subquery B (Body (Feature c))))))`,
		`from owned count create { owned = median }`: `(Query (Source (Class owned count)) (Body (Feature owned median)))`,
	} {
		got := strings.Join(dumpAll(childrenOf(parseValid(t, header+text))), " ")
		if !strings.HasSuffix(got, want) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestContextualKeywords(t *testing.T) {
	for text, want := range map[string]string{
		`from A order by x desc, y asc, z limit 3 create`: `(Query (Source (Class A) (OrderBy (SortKey Descending x) (SortKey y) (SortKey z)) (Limit 3)))`,
		`from A limit n create`:                           `(Query (Source (Class A) (Limit n)))`,
		`derive p.A.b := c derive A.d := e create B`:      `(Derive p.A b c) (Derive A d e) (Query B)`,
		`from A create if referenced { b create if referenced c create C if referenced { d } }`: `(Query IfReferenced (Source (Class A)) ` +
			`(Body (Feature b (Subquery IfReferenced)) (Feature c (Subquery IfReferenced C (Body (Feature d))))))`,

		// The words are still names.
		`from A limit create`:                                           `(Query (Source (Class A limit)))`,
		`from limit limit join order order on desc create`:              `(Query (Source (Class limit limit) (Join (Class order order) (On desc))))`,
		`from A limit limit create`:                                     `(Query (Source (Class A) (Limit limit)))`,
		`from A limit limit 3 create`:                                   `(Query (Source (Class A limit) (Limit 3)))`,
		`from A order order by desc desc, asc create`:                   `(Query (Source (Class A order) (OrderBy (SortKey Descending desc) (SortKey asc))))`,
		`from A where x > limit limit limit create`:                     `(Query (Source (Class A) (Where (Binary > x limit)) (Limit limit)))`,
		`from referenced derive create derive from A create referenced`: `(Query (Source (Class referenced derive)) derive) (Query (Source (Class A)) referenced)`,
		`import "i" as derive param derive: derive create A`:            `(Import "i" derive) (Param derive derive) (Query A)`,
		`create A { derive a.b order limit desc := asc }`:               `(Body (Feature derive) (Feature (Member a b)) (Feature order) (Feature limit) (Feature Calculated desc asc)))`,
		`create A { a create B if (referenced) c }`:                     `(Body (Feature a (Subquery B)) (Feature (If referenced c))))`,
	} {
		if got := strings.Join(dumpAll(childrenOf(parseValid(t, header+text))), " "); !strings.HasSuffix(got, want) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
		checkText(t, header+text)
	}
}

func TestKeywordsAfterDotsAreMarked(t *testing.T) {
	for text, want := range map[string]bool{"s.id": true, "s?.create": true, "s.^id": false, "s.name": false} {
		if got := parseExpr(t, text).(*ast.Member).Name.Keyword; got != want {
			t.Errorf("%s: Keyword is %t", text, got)
		}
	}
}
