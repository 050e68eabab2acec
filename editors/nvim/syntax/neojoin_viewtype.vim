" The outline of a view type, in the panel.
if exists('b:current_syntax')
  finish
endif

syntax match neojoinViewTypeKeyword /^\%(package\|\%(abstract \)\=class\|enum\|datatype\)\> / nextgroup=neojoinViewTypeName
syntax match neojoinViewTypeKeyword /\S\@1<= extends \|, / nextgroup=neojoinViewTypeName
syntax match neojoinViewTypeFeature /^ \+\k\+\%(: \)\=/ nextgroup=neojoinViewTypeName
syntax match neojoinViewTypeName contained /\k\+/
syntax match neojoinViewTypeModifiers /\[.*]$/
syntax match neojoinViewTypeString /".*"/

highlight default link neojoinViewTypeKeyword Keyword
highlight default link neojoinViewTypeFeature Identifier
highlight default link neojoinViewTypeName Type
highlight default link neojoinViewTypeModifiers Comment
highlight default link neojoinViewTypeString String

let b:current_syntax = 'neojoin_viewtype'
