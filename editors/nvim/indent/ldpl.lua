local header = [[(external\s+)?sub(-procedure)?\s+\S+]]
local footer = [[end\s+sub(-procedure)?]]
local section = [[(data|local\s+data|parameters|procedure):]]

local function whole_line(...)
  return [[\v\c^\s*(]] .. table.concat({ ... }, '|') .. [[)\s*(#.*)?$]]
end

local function is(line, ...)
  return vim.fn.match(vim.fn.getline(line), whole_line(...)) >= 0
end

-- As the formatter has it: a sub-procedure's sections are a level inside its header, and its end is level with it.
local function place(line)
  if is(line, 'end quote') then
    return vim.fn.indent(vim.fn.search([[\v\c<store\s+(trimmed\s+)?quote>]], 'bnW'))
  end
  if not is(line, footer, section) then
    return nil
  end
  for above = line - 1, 1, -1 do
    if is(above, header) then
      return vim.fn.indent(above) + (is(line, section) and vim.fn.shiftwidth() or 0)
    end
  end
  return 0
end

require('ellkit.buffer').indent_by({
  opens = whole_line([[(if|else\s+if|while|for|forever)\s(.*\s)?(then|do)]], 'else', header, section),
  closes = whole_line([[else(\s.*)?]], [[end[- ]\s*if]], 'repeat'),
  place = place,
  keys = '0=~else,0=~end if,0=~end-if,0=~end sub,0=~repeat,0=~procedure:,0=~parameters:,0=~local data:',
})
