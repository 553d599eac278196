if exists("b:current_syntax")
  finish
endif

syntax sync minlines=200

" <vocabulary>
" Written by `make generate`.
syntax match lclDeclaration /\S\@1<!\%(fn\|inline\)\S\@!/
highlight default link lclDeclaration Define
syntax match lclControl /\S\@1<!\%(do\|else\|end\|if\|while\)\S\@!/
highlight default link lclControl Conditional
syntax match lclStatement /\S\@1<!\%(drop\|dup\|over\|rot\|swap\)\S\@!/
highlight default link lclStatement Keyword
syntax match lclConstant /\S\@1<!\%(mem\)\S\@!/
highlight default link lclConstant Constant
" </vocabulary>

syntax match lclNumber /\S\@1<!!\=[+-]\=\d\+\S\@!/
syntax match lclRegister /\S\@1<![!@]r[1-4]\S\@!/
syntax match lclSign /\S\@1<!\%(!=\|[-+.<>=!@]\)\S\@!/
syntax match lclComment +\S\@1<!//.*+ contains=@Spell
syntax region lclComment start=+\S\@1<!/\ze\*+ end=+\*/+ contains=@Spell

highlight default link lclNumber Number
highlight default link lclRegister Identifier
highlight default link lclSign Operator
highlight default link lclComment Comment

let b:current_syntax = "lcl"
