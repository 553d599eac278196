if exists("b:current_syntax")
  finish
endif

syntax case ignore

syntax match rlcNumber /\%(|\s*\)\@8<=@\=[+-]\=\d\+\ze\s*\%([|;]\|$\)/
syntax match rlcText /\%(|\s*\)\@8<=@\%([+-]\=\d\+\s*\%([|;]\|$\)\)\@![^|;]*/ contains=rlcEscape
syntax match rlcEscape /\C\\[_nps\\]/ contained
syntax match rlcTag /\%(\<\%(tag\|goto\)\s*|\s*\)\@20<=[^|; \t]\+/ contains=rlcPush
syntax match rlcPush /\.push\>/
syntax match rlcDelimiter /[|;]/
syntax match rlcComment /;;.*/ contains=@Spell

" <vocabulary>
" Written by `make generate`.
syntax match rlcDeclaration /\%(^\|;\@1<=\)\s*\zs\%(arr\|import\|let\|tag\)\ze\s*\%([|;]\|$\)/
highlight default link rlcDeclaration Define
syntax match rlcControl /\%(^\|;\@1<=\)\s*\zs\%(break\|compare\|equal\|exit\|goto\|greater\|if\|ifnot\|less\|notequal\|push\)\ze\s*\%([|;]\|$\)/
highlight default link rlcControl Conditional
syntax match rlcStatement /\%(^\|;\@1<=\)\s*\zs\%(abs\|add\|div\|divide\|input\|invert\|mod\|modulo\|multiply\|print\|printc\|printcnl\|printnl\|random\|set\|setarr\|skip\|sub\|wait\)\ze\s*\%([|;]\|$\)/
highlight default link rlcStatement Keyword
syntax match rlcConstant /\%(^\|;\@1<=\)\s*\zs\%(length\|start\)\ze\s*\%([|;]\|$\)/
highlight default link rlcConstant Constant
" </vocabulary>

highlight default link rlcNumber Number
highlight default link rlcText String
highlight default link rlcEscape SpecialChar
highlight default link rlcTag Function
highlight default link rlcPush Keyword
highlight default link rlcDelimiter Delimiter
highlight default link rlcComment Comment

let b:current_syntax = "rlc"
