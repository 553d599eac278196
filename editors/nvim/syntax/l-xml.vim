if exists("b:current_syntax")
  finish
endif

syntax sync minlines=200

syntax match lxmlTag +</\=\|/\=>+
syntax match lxmlElement +\%(</\=\)\@2<=[[:alpha:]_][[:alnum:]_.:-]*+

" <vocabulary>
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
