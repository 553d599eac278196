require('ellkit.buffer').indent_by({
  opens = [[<\%(string\|char\)\@!\a\+>\s*$]],
  closes = [[^\s*</\%(string\|char\)\@!\a\+>]],
  keys = '<>>',
})
