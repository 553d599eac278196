if exists("b:current_syntax")
  finish
endif

" A string may span lines, and its two ends look alike.
syntax sync fromstart

syntax match lFunction /\<\K\k*\ze\s*(/
syntax match lFunction /\%(^\s*\)\@80<=\K\k*\ze\%(\s\+\K\k*\)\+\s*<-\s*\%({\|$\)/

" <vocabulary>
" Written by `make generate`.
syntax match lControl /\<\%(do\|else\|if\|then\|while\)\>/
highlight default link lControl Conditional
syntax match lStatement /\<\%(read\|skip\|write\)\>/
highlight default link lStatement Keyword
syntax match lConstant /\<\%(False\|True\|outputFile\)\>/
highlight default link lConstant Constant
" </vocabulary>

syntax match lNumber /\<\d\+\%(\.\d\+\)\=\>/
syntax match lSign ,:=\|<-\ze\s*\%({\|$\)\|[=!<>]=\|&&\|||\|[-+*/<>],
syntax region lLongText start=/"/ end=/"/

highlight default link lFunction Function
highlight default link lNumber Number
highlight default link lSign Operator
highlight default link lLongText String

let b:current_syntax = "l"
