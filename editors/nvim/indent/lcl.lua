require('ellkit.buffer').indent_by({
  opens = [[\v^(\s*//)@!(.*\s)?(if|else|do)\s*(\s//.*)?$]],
  closes = [[\v^\s*(else|end)(\s|$)]],
  keys = '0=else,0=end',
})
