require('ellkit.buffer').indent_by({
  opens = [[\v\c^\s*((if|else\s+if|while|for|forever)\s(.*\s)?(then|do)|else|(external\s+)?sub(-procedure)?\s+\S+]]
    .. [[|(data|local\s+data|parameters|procedure):)\s*(#.*)?$]],
  closes = [[\v\c^\s*(else(\s.*)?|end[- ]\s*(if|sub|sub-procedure)|repeat|(local\s+data|parameters|procedure):)\s*(#.*)?$]],
  keys = '0=~else,0=~end if,0=~end-if,0=~end sub,0=~repeat,0=~procedure:,0=~parameters:,0=~local data:',
})
