" The table of overlaps, in the panel.
if exists('b:current_syntax')
  finish
endif

syntax match neojoinOverlapsRule /^\S\+\s\{2,}\S\+/
syntax match neojoinOverlapsHead /^Rule \+Overlaps with .*/
syntax match neojoinOverlapsNote /^\d\+ overlaps\=\>.*\|^The file has .*/

highlight default link neojoinOverlapsRule Function
highlight default link neojoinOverlapsHead Title
highlight default link neojoinOverlapsNote Comment

let b:current_syntax = 'neojoin_overlaps'
