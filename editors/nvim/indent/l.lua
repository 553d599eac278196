require('ellkit.buffer').indent_by({ opens = [[{\s*$]], closes = [[^\s*}]], keys = '0}' })
