// The syntax of NeoJoin. After a change, run "go generate ./grammar".
//
// The grammar is LL(1), and a test keeps it so. ANTLR then never runs its
// adaptive prediction: parsing is linear, fast from a cold start, fills no
// cache, and meets an error at the token where it is. The tokens below, which
// no lexer rule makes, carry what one token of lookahead cannot tell.
grammar NeoJoin;

tokens {
    // Matches no text, anywhere. What stands before it takes all it can: as
    // features have no separator, "a -b" could otherwise be two of them.
    END,

    // A name in a body that is followed by ":", "=", ":=" or modifiers.
    FEATURE_NAME,

    // These match no text either. p.probe puts one into the input if ahead is
    PARAMETERS, // a list of variables and "|"
    TYPED,      // a type and a name
    BINDING,    // a variable and ":"
    ENCLOSED,   // "(", a variable and ":"
    DIMENSION,  // "[" and "]"

    // Contextual keywords, from DERIVE to REFERENCED. Each is a name wherever a name fits.
    DERIVE, ORDER, ASC, DESC, LIMIT,
    ONLY_IF, // the "if" before REFERENCED, which starts no expression
    REFERENCED
}

// Declarations come as one export, imports, parameters, derivations, queries;
// clauses as joins, filters, one grouping, one order, one limit. The order is
// checked when the tree is built, so that a misplaced one is kept and gets a
// message of its own.

file        : declarations+=declaration* EOF;
declaration : export=exportDecl | imported=importDecl | param=paramDecl | derived=deriveDecl | concrete=query | abstract=abstractQuery;

exportDecl  : 'export' name=ID 'to' uri=STRING conforms=conformance?;
conformance : strict='strict'? 'conforms' 'to' uri=STRING;
importDecl  : 'import' uri=STRING ('as' alias=ID)?;
paramDecl   : 'param' name=ID ':' of=paramType;
paramType   : name=qualifiedName | list='EList' '<' name=qualifiedName '>';
deriveDecl  : keyword=DERIVE name=qualifiedName op=(':=' | '=') value=expr;

query           : from=source? create='create' root='root'? name=ID? extends=parents? only=ifReferenced? features=body?;
ifReferenced    : ONLY_IF {p.probe(REFERENCED)} REFERENCED;
abstractQuery   : keyword='abstract' name=ID extends=parents? features=abstractBody;
parents         : keyword='extends' names+=qualifiedName (',' names+=qualifiedName)*;
abstractBody    : '{' features+=abstractFeature* closer='}';
abstractFeature : name=(FEATURE_NAME | ID) ':' of=qualifiedName mods=modifiers?;

source    : 'from' from=sourceClass clauses+=clause*;
clause
    : joined=join
    | 'where' cond=expr
    | 'group' 'by' keys+=expr (',' keys+=expr)*
    | ORDER 'by' sortKeys+=sortKey (',' sortKeys+=sortKey)*
    | LIMIT count=expr
    ;
sortKey   : value=expr {p.probe(ASC)} {p.probe(DESC)} direction=(ASC | DESC)?;
sourceClass : extends='extends'? name=qualifiedName {p.probe(LIMIT)} alias=ID?;
join      : unique='unique'? side=('inner' | 'left')? keyword='join' class=sourceClass conditions+=condition*;
condition : ('with' with=ID)? using='using' names+=ID (',' names+=ID)* | 'on' cond=expr;

body     : '{' features+=feature* closer='}';
feature  : (head=featureHead value=featureValue | copied=expr sub=subquery?) END;
featureHead  : name=FEATURE_NAME (':' of=qualifiedName)? mods=modifiers? op=('=' | ':=');
featureValue : pattern=subquery | value=expr sub=subquery?;
subquery : create='create' target=subqueryTarget;
subqueryTarget : (name=ID only=ifReferenced? | only=ifReferenced) features=body? | features=body;

modifiers : '[' (list+=modifier (',' list+=modifier)*)? ']';
modifier  : not='!'? word=flag | symbol=('?' | '*' | '+') | lower=NUMBER ('..' upper=(NUMBER | '*'))?;
flag
    : 'changeable' | 'volatile' | 'transient' | 'unsettable' | 'derived'
    | 'unique' | 'ordered' | 'containment' | 'id'
    | ID // "owned", which is not reserved
    ;

qualifiedName : parts+=ID ('.' parts+=ID)* END;

// Expressions are those of Xbase. Operators are read as a flat list, and get
// their precedence when the tree is built.

expr  : first=operand rest+=infix* (assign=assignOperator value=expr)? END;
infix : op=operator right=operand | keyword='instanceof' of=typeRef;

operator
    : '||'
    | '&&'
    | '==' | '!=' | '===' | '!=='
    | '<' | '<=' | '>='
    | '>' ('>' '>'? | '..')? // in pieces, since ">>" also closes type arguments
    | '?:' | '..' | '..<' | '->' | '<=>' | '<<' | '<<<' | '<>' | '=>'
    | '+' | '-'
    | '*' | '/' | '%' | '**'
    ;
assignOperator : '=' | '+=' | '-=' | '*=' | '/=' | '%=' | '<<=' | '>>=' | '>>>=';

operand   : signs+=('!' | '-' | '+')* base=primary members+=member* postfix=('++' | '--')? casts+=cast*;
member    : op=('.' | '?.' | '::') types=typeArguments? name=ID args=arguments? last=lambda?;
cast      : keyword='as' of=typeRef;
arguments : opener='(' {p.probe(PARAMETERS)} (short=shortLambda | list+=expr (commas+=',' list+=expr)*)? closer=')';

primary
    : name=ID args=arguments? last=lambda?                                 # reference
    | (NUMBER | STRING | 'true' | 'false' | 'null')                        # literal
    | '(' inner=expr ')'                                                   # paren
    | '#' (bracketed=listItems | braced=setItems)                          # collection
    | function=lambda                                                      # closure
    | '{' list=statements '}'                                              # block
    | 'if' '(' cond=expr ')' then=expr ('else' otherwise=expr)? END        # conditional
    | 'switch' {p.probe(ENCLOSED)} subject=switchSubject cases=switchBody  # selection
    | 'for' '(' {p.probe(BINDING)} head=loopHead ')' each=expr             # loop
    | 'new' name=qualifiedName generic=typeArguments?
      args=arguments? last=lambda? END                                     # construction
    | 'return' value=expr? END                                             # exit
    | unsupported END                                                      # refused
    ;

listItems : '[' (list+=expr (',' list+=expr)*)? ']';
setItems  : '{' (list+=expr (',' list+=expr)*)? '}';

lambda      : opener='[' {p.probe(PARAMETERS)} params=parameters? list=statements closer=']';
shortLambda : params=parameters value=expr;
parameters  : PARAMETERS {p.probe(TYPED)} (list+=variable (',' list+=variable)*)? bar='|';
variable    : {p.probe(TYPED)} (TYPED of=typeRef)? name=ID;

statements : (list+=statement ';'?)*;
statement  : value=expr | keyword=('val' | 'var') declared=variable ('=' value=expr)? END;

switchSubject
    : ENCLOSED '(' declared=variable ':' value=expr ')'
    | {p.probe(BINDING)} (BINDING declared=variable ':')? value=expr
    ;
switchBody : '{' cases+=switchCase* otherwise=defaultCase? '}';
switchCase : guard=typeRef? ('case' value=expr)? (':' then=expr | ',');
defaultCase : 'default' ':' then=expr;

loopHead
    : BINDING declared=variable ':' in=expr
    | (inits+=statement (',' inits+=statement)*)? ';' cond=expr? ';' (updates+=expr (',' updates+=expr)*)?
    ;

// Valid in Xbase, and read only to be refused by name.
unsupported
    : 'while' '(' expr ')' expr
    | 'do' expr 'while' '(' expr ')'
    | 'try' expr ('catch' '(' variable ')' expr)* ('finally' expr)?
    | 'throw' expr
    | 'synchronized' '(' expr ')' expr
    | 'typeof' '(' typeRef ')'
    | 'super' arguments?
    | typeArguments ID arguments? lambda?
    ;

typeRef
    : name=qualifiedName args=typeArguments? {p.probe(DIMENSION)} (DIMENSION dims+='[' ']' {p.probe(DIMENSION)})* END
    | ('(' (params+=typeRef (',' params+=typeRef)*)? ')')? '=>' result=typeRef
    ;
typeArguments : '<' list+=typeArgument (',' list+=typeArgument)* '>';
typeArgument  : of=typeRef | wildcard='?' (bound=('extends' | 'super') of=typeRef)?;

// Tokens. The scanner in internal/syntax takes its keywords and operators from
// here, and is tested against the lexer that these rules give.

// NeoJoin's keywords, from EXPORT to ID_FLAG.
EXPORT: 'export'; TO: 'to'; STRICT: 'strict'; CONFORMS: 'conforms'; IMPORT: 'import';
PARAM: 'param'; ELIST: 'EList'; ABSTRACT: 'abstract'; FROM: 'from'; INNER: 'inner';
LEFT: 'left'; JOIN: 'join'; WITH: 'with'; USING: 'using'; ON: 'on'; WHERE: 'where';
GROUP: 'group'; BY: 'by'; CREATE: 'create'; ROOT: 'root'; EXTENDS: 'extends';
// Of these, the flags begin here.
CHANGEABLE: 'changeable'; VOLATILE: 'volatile'; TRANSIENT: 'transient';
UNSETTABLE: 'unsettable'; DERIVED: 'derived'; UNIQUE: 'unique'; ORDERED: 'ordered';
CONTAINMENT: 'containment'; ID_FLAG: 'id';

// Xbase's keywords, from AS to SUPER.
AS: 'as'; INSTANCEOF: 'instanceof'; TRUE: 'true'; FALSE: 'false'; NULL: 'null';
IF: 'if'; ELSE: 'else'; SWITCH: 'switch'; CASE: 'case'; DEFAULT: 'default'; FOR: 'for';
VAL: 'val'; VAR: 'var'; NEW: 'new'; WHILE: 'while'; DO: 'do'; TRY: 'try'; CATCH: 'catch';
FINALLY: 'finally'; THROW: 'throw'; RETURN: 'return'; SYNCHRONIZED: 'synchronized';
TYPEOF: 'typeof'; SUPER: 'super';

// Punctuation, from LPAREN to HASH.
LPAREN: '('; RPAREN: ')'; LBRACKET: '['; RBRACKET: ']'; LBRACE: '{'; RBRACE: '}';
COMMA: ','; SEMICOLON: ';'; COLON: ':'; DOT: '.'; SAFE_DOT: '?.'; COLONS: '::';
BAR: '|'; QUESTION: '?'; HASH: '#';

// Operators, from DEFINE to DECREMENT.
DEFINE: ':='; ASSIGN: '='; PLUS_ASSIGN: '+='; MINUS_ASSIGN: '-='; TIMES_ASSIGN: '*=';
DIVIDE_ASSIGN: '/='; MODULO_ASSIGN: '%='; LEFT_ASSIGN: '<<='; RIGHT_ASSIGN: '>>=';
UNSIGNED_ASSIGN: '>>>='; OR: '||'; AND: '&&'; EQ: '=='; NE: '!='; SAME: '===';
NOT_SAME: '!=='; LT: '<'; LE: '<='; GT: '>'; GE: '>='; ELVIS: '?:'; RANGE: '..';
RANGE_BELOW: '..<'; ARROW: '->'; COMPARE: '<=>'; SHIFT: '<<'; TRIPLE_SHIFT: '<<<';
DIAMOND: '<>'; FAT_ARROW: '=>'; PLUS: '+'; MINUS: '-'; TIMES: '*'; DIVIDE: '/';
MODULO: '%'; POWER: '**'; NOT: '!'; INCREMENT: '++'; DECREMENT: '--';

ID: '^'? LETTER (LETTER | [\p{Nd}\p{Mn}\p{Mc}])*;
NUMBER
    : '0' [xX] [0-9a-fA-F_]+ ('#' ([bB] [iI] | [lL]))?
    | DIGITS ('.' DIGITS)? ([eE] [+-]? DIGITS)? ([bB] [iIdD] | [lLdDfF])?
    ;
STRING: '"' ('\\' . | ~["\\])* '"' | '\'' ('\\' . | ~['\\])* '\'';
COMMENT: ('//' ~[\r\n]* | '/*' .*? '*/') -> channel(HIDDEN);
SPACE: [ \t\r\n]+ -> skip;
INVALID: .;

fragment LETTER: [\p{L}\p{Nl}\p{Sc}\p{Pc}];
fragment DIGITS: [0-9] [0-9_]*;
