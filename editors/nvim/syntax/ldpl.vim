if exists("b:current_syntax")
  finish
endif

syntax case ignore
syntax sync minlines=200

" <vocabulary>
" </vocabulary>

syntax match ldplNumber /[^ \t:(]\@1<!-\=\d\+\%(\.\d*\)\=\%(e[+-]\=\d\+\)\=[^ \t#:)]\@!/
syntax region ldplText start=/"/ skip=/\\./ end=/"\|$/ contains=ldplEscape
syntax match ldplEscape /\C\\\%([\\"abtnvfre]\|0\o\{,2}\)/ contained
syntax match ldplComment /#.*/ contains=@Spell
syntax region ldplLongText matchgroup=ldplQuote
      \ start=/^\s*\%(store\s\+\%(trimmed\s\+\)\=quote\s\+in\s\+\S\+\|in\s\+\S\+\s\+store\s\+\%(trimmed\s\+\)\=quote\)\s*\%(#.*\)\=$/
      \ end=/^\s*end quote\s*$/

highlight default link ldplNumber Number
highlight default link ldplText String
highlight default link ldplLongText String
highlight default link ldplEscape SpecialChar
highlight default link ldplQuote Keyword
highlight default link ldplComment Comment

let b:current_syntax = "ldpl"
