if exists("b:current_syntax")
  finish
endif

syntax sync minlines=200

syntax match lxmlTag +</\=\|/\=>+
syntax match lxmlElement +\%(</\=\)\@2<=[[:alpha:]_][[:alnum:]_.:-]*+

" <vocabulary>
" Written by `make generate`.
syntax match lxmlDeclaration /\%(<\/\=\)\@2<=\%(func\|stack\|var\)[^ \t/<>]\@!/
highlight default link lxmlDeclaration Define
syntax match lxmlType /\%(<\/\=\)\@2<=\%(char\|float\|int\|string\)[^ \t/<>]\@!/
highlight default link lxmlType Type
syntax match lxmlControl /\%(<\/\=\)\@2<=\%(body\|else\|if\|loop\|root\)[^ \t/<>]\@!/
highlight default link lxmlControl Conditional
syntax match lxmlStatement /\%(<\/\=\)\@2<=\%(exec\|name\|pop\|push\|value\)[^ \t/<>]\@!/
highlight default link lxmlStatement Keyword
syntax match lxmlOperator /\%(<\/\=\)\@2<=\%(add\|and\|div\|eq\|ge\|gr\|le\|ls\|mod\|mul\|not\|or\|sub\)[^ \t/<>]\@!/
highlight default link lxmlOperator Operator
" </vocabulary>

syntax region lxmlLongText start=+\%(<string>\|<char>\)\@8<=\%(</\)\@!+ end=+\ze<[/[:alpha:]]+ contains=@lxmlMarkup
syntax match lxmlNumber +\%(<int>\|<float>\)\@7<=[^<]\++
syntax match lxmlName +\%(<name>\|<stack>\)\@7<=[^<]\++
syntax match lxmlCall +\%(<exec>\)\@6<=[^<]\++
syntax match lxmlEntity /&#\=\w\+;/
syntax region lxmlPreamble start=/<?/ end=/?>/
syntax region lxmlComment start=/<!--/ end=/-->/ contains=@Spell
syntax region lxmlData start=/<!\[CDATA\[/ end=/]]>/
syntax cluster lxmlMarkup contains=lxmlEntity,lxmlComment,lxmlData

highlight default link lxmlTag Delimiter
highlight default link lxmlElement Tag
highlight default link lxmlLongText String
highlight default link lxmlData String
highlight default link lxmlNumber Number
highlight default link lxmlName Identifier
highlight default link lxmlCall Function
highlight default link lxmlEntity SpecialChar
highlight default link lxmlPreamble PreProc
highlight default link lxmlComment Comment

let b:current_syntax = "l-xml"
