" NeoJoin queries. The server's semantic tokens refine these colours.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,192-255,$
syntax spell notoplevel

syntax keyword neojoinInclude export to strict conforms import
syntax keyword neojoinKeyword param abstract from inner left join with using on where group by create root extends
syntax keyword neojoinKeyword as instanceof val var
syntax keyword neojoinConditional if else switch case default
syntax keyword neojoinRepeat for
syntax keyword neojoinModifier changeable volatile transient unsettable derived unique ordered containment id
syntax keyword neojoinBoolean true false
syntax keyword neojoinConstant null
syntax keyword neojoinImplicit it
" Reserved by Xbase. The server says why they cannot be used.
syntax keyword neojoinReserved new while do try catch finally throw return synchronized typeof super

syntax match neojoinType /\<[[:upper:]]\k*/
" These are keywords only where they stand.
syntax match neojoinKeyword /\<derive\ze\s\+^\=\k\+\./
syntax match neojoinKeyword /\<order\ze\s\+by\>/
syntax match neojoinKeyword /\%(\<order\s\+by\s.*[^, ]\s\+\)\@200<=\%(asc\|desc\)\>/
syntax match neojoinKeyword /\<limit\ze\s\+\%(\d\|\k\+\s*\%($\|create\>\)\)/
syntax match neojoinKeyword /\%(\<if\s\+\)\@20<=referenced\>/
syntax match neojoinImplicit /\<\$\d\+\>/
syntax match neojoinModifier /\%(\[[^]]*,\s*!\=\|\[\s*!\=\)\@80<=\<owned\>\ze\s*\%(,[^]]*\)\=]\s*:\==[^=]/
syntax match neojoinOperator /[-+*\/%<>=!&|]\|:=\|?:/
syntax match neojoinNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=\%(e[-+]\=\d[0-9_]*\)\=\%(b[id]\|[ldf]\)\=\>\c/
syntax match neojoinNumber /\<0x[0-9a-f_]\+\%(#\%(bi\|l\)\)\=\>\c/

" After "^" or a dot, a keyword is a name.
syntax match neojoinName /\^\k\+/
syntax match neojoinName /\.[[:lower:]]\k*/
syntax match neojoinOperator /\.\./

syntax match neojoinEscape contained /\\\%(u\x\{4}\|.\)/
syntax region neojoinString start=/\z(["']\)/ end=/\z1/ contains=neojoinEscape

syntax keyword neojoinTodo contained TODO FIXME XXX
syntax match neojoinComment "//.*" contains=neojoinTodo,@Spell
syntax region neojoinComment start="/\*" end="\*/" contains=neojoinTodo,@Spell

syntax sync minlines=300

highlight default link neojoinInclude Keyword
highlight default link neojoinKeyword Keyword
highlight default link neojoinConditional Conditional
highlight default link neojoinRepeat Repeat
highlight default link neojoinModifier StorageClass
highlight default link neojoinBoolean Boolean
highlight default link neojoinConstant Constant
highlight default link neojoinImplicit Special
highlight default link neojoinReserved Keyword
highlight default link neojoinType Type
highlight default link neojoinOperator Operator
highlight default link neojoinNumber Number
highlight default link neojoinEscape SpecialChar
highlight default link neojoinString String
highlight default link neojoinTodo Todo
highlight default link neojoinComment Comment

let b:current_syntax = 'neojoin'
