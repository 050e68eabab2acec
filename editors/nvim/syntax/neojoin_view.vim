" The tree of a view, in the panel.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax match neojoinViewClass /^\%([-+~ ] \)\=\zs\k\+\ze\%($\| "\|  \)/
syntax match neojoinViewBranch /[│├└]─\= \=/ nextgroup=neojoinViewHolder,neojoinViewChild
syntax match neojoinViewChild contained /\k\+/
syntax match neojoinViewHolder contained /\k\+: / nextgroup=neojoinViewChild
syntax match neojoinViewFeature /  \zs\k\+ [=→]/
syntax match neojoinViewNumber /\%(= \|, \|\[\)\@2<=\%(-\=\d[0-9.E-]*\|true\|false\)\>/
syntax match neojoinViewString /"\%([^"\\]\|\\.\)*"\=/
syntax match neojoinViewNote /^Since the last view: .*\|^\d.* not shown\.$\|^No objects$\|… [0-9,]\+ more/
syntax match neojoinViewAdded /^+/
syntax match neojoinViewChanged /^\~/
syntax match neojoinViewRemoved /^- .*/

highlight default link neojoinViewClass Type
highlight default link neojoinViewChild neojoinViewClass
highlight default link neojoinViewBranch NonText
highlight default link neojoinViewFeature Identifier
highlight default link neojoinViewHolder neojoinViewFeature
highlight default link neojoinViewNumber Number
highlight default link neojoinViewString String
highlight default link neojoinViewNote Comment
highlight default link neojoinViewAdded Added
highlight default link neojoinViewChanged Changed
highlight default link neojoinViewRemoved Removed

let b:current_syntax = 'neojoin_view'
