" Operators and rules, in the panel.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax match neojoinRulesOperator /[σφπρα]c\=\ze[([]\|[⋈⟕⇒↔→·]/
syntax match neojoinRulesType /\%(\k: \)\@4<=\k\+/
syntax match neojoinRulesString /"\%([^"\\]\|\\.\)*"/
syntax match neojoinRulesPart /^ \+\%(source\|corr\|target\|if\|set\|NAC\|multi-rule\)\>/
syntax match neojoinRulesCreate / \zs++\ze /
syntax match neojoinRulesSkip / \zssk\ze \|[☐☑][☐☑\/→]*/
syntax match neojoinRulesRule /^ \+rule / nextgroup=neojoinRulesName
syntax match neojoinRulesName contained /\S\+/
syntax match neojoinRulesQuery /^\k\+$/
syntax match neojoinRulesNote /^Marks: .*/

highlight default link neojoinRulesOperator Special
highlight default link neojoinRulesType Type
highlight default link neojoinRulesString String
highlight default link neojoinRulesPart Comment
highlight default link neojoinRulesCreate Added
highlight default link neojoinRulesSkip WarningMsg
highlight default link neojoinRulesRule Keyword
highlight default link neojoinRulesName Function
highlight default link neojoinRulesQuery Title
highlight default link neojoinRulesNote Comment

let b:current_syntax = 'neojoin_rules'
