if exists("b:current_syntax")
  finish
endif

syntax case ignore
syntax sync minlines=200

" <vocabulary>
" Written by `make generate`.
syntax match ldplDeclaration /\S\@1<!\%(DATA\|END\|EXTENSION\|EXTERNAL\|FLAG\|INCLUDE\|LOCAL\|PACKAGE\|PARAMETERS\|PROCEDURE\|SUB\|SUB-PROCEDURE\|USING\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplDeclaration Define
syntax match ldplType /\S\@1<!\%(LIST\|LISTS\|MAP\|MAPS\|NUMBER\|NUMBERS\|TEXT\|TEXTS\|VECTOR\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplType Type
syntax match ldplControl /\S\@1<!\%(BREAK\|CALL\|CONTINUE\|DO\|EACH\|ELSE\|END-IF\|EXIT\|FOR\|FOREVER\|GOTO\|IF\|INCLUSIVE\|LABEL\|PARALLEL\|REPEAT\|RETURN\|STEP\|THEN\|WHILE\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplControl Conditional
syntax match ldplStatement /\S\@1<!\%(ABS\|ACCEPT\|ADD\|APPEND\|ASCII\|AT\|AWAIT\|BY\|BYTE\|CEIL\|CHARACTER\|CLEAR\|CODE\|CONVERT\|COPY\|COS\|COUNT\|CREATE\|DAY\|DECR\|DECREMENT\|DELETE\|DISPLAY\|DIVIDE\|ELAPSED\|ELEMENT\|EOF\|EPOCH\|EXECUTE\|EXECUTING\|FILE\|FLOOR\|FROM\|GET\|HOUR\|IN\|INCR\|INCREMENT\|INDEX\|INDICES\|INTO\|JOIN\|KEY\|KEYS\|LAST\|LENGTH\|LOAD\|LOCK\|LOG\|LOWERCASE\|MILLISECONDS\|MINUTES\|MODULO\|MONTH\|MULTIPLY\|OF\|OUTPUT\|PRINT\|PUSH\|QUOTE\|RAISE\|RANDOM\|REMOVE\|REPLACE\|SECONDS\|SIN\|SLEEP\|SOLVE\|SPLIT\|STATEMENT\|STORE\|SUBSTRING\|SUBTRACT\|TAN\|TO\|TRIM\|TRIMMED\|UNLOCK\|UNTIL\|UPPERCASE\|WAIT\|WITH\|WRITE\|YEAR\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplStatement Keyword
syntax match ldplOperator /\S\@1<!\%(AND\|EQUAL\|GREATER\|IS\|LESS\|NOT\|OR\|THAN\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplOperator Operator
syntax match ldplConstant /\S\@1<!\%(ARGC\|ARGV\|ASCII_ACK\|ASCII_BEL\|ASCII_BS\|ASCII_CAN\|ASCII_CR\|ASCII_DC1\|ASCII_DC2\|ASCII_DC3\|ASCII_DC4\|ASCII_DEL\|ASCII_DLE\|ASCII_EM\|ASCII_ENQ\|ASCII_EOT\|ASCII_ESC\|ASCII_ETB\|ASCII_ETX\|ASCII_FF\|ASCII_FS\|ASCII_GS\|ASCII_HT\|ASCII_LF\|ASCII_NAK\|ASCII_RS\|ASCII_SI\|ASCII_SO\|ASCII_SOH\|ASCII_SP\|ASCII_STX\|ASCII_SUB\|ASCII_SYN\|ASCII_US\|ASCII_VT\|CR\|CRLF\|ERRORCODE\|ERRORTEXT\|LF\)\ze:\=\%([ \t#]\|$\)/
highlight default link ldplConstant Constant
" </vocabulary>

syntax match ldplControl /\S\@1<!end\s\+if[^ \t#]\@!/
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
