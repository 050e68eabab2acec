" The table of a class, in a panel.
if exists('b:current_syntax')
  finish
endif

syntax match neojoinTableHead /\%1l  \zs.*/ contains=neojoinTableRule
syntax match neojoinTableRule /│/
syntax match neojoinTableRest /^  … \d\+ more$/

highlight default link neojoinTableHead Title
highlight default link neojoinTableRule NonText
highlight default link neojoinTableRest Comment

let b:current_syntax = 'neojoin_table'
