local indent = require('ellkit.indent')

--- A test for lines that hold one of the patterns and nothing else but a comment.
local function whole_line(...)
  local pattern = [[\v\c^\s*(]] .. table.concat({ ... }, '|') .. [[)\s*(#.*)?$]]
  -- Vim allows only nine groups that capture.
  local regex = vim.regex((pattern:gsub('%(', '%%(')))
  return function(line)
    return regex:match_str(vim.fn.getline(line)) ~= nil
  end
end

local HEADER = [[(external\s+)?sub(-procedure)?\s+[^ \t#]+]]
local SECTION = [[(--\s+)?(data|local\s+data|parameters|procedure)(:|\s+--)|procedure]]
local ELSE = [[else(\s+if\s.*)?]]

local is_header = whole_line(HEADER)
local is_standard_header = whole_line([[sub-procedure\s+[^ \t#]+]])
local is_footer = whole_line([[end\s+sub(-procedure)?]])
local is_section = whole_line(SECTION)
local is_return = whole_line('return')
local is_quote_end = whole_line('end quote')
local opens = whole_line([[(if|while|for|forever)\s(.*\s)?(then|do)]], ELSE, HEADER, SECTION)
local closes = whole_line(ELSE, [[end(-|\s+)if]], 'repeat')

--- The nearest line past `line`, in the direction of `step`, that passes a test.
local function find(line, step, test)
  repeat
    line = line + step
  until line < 1 or line > vim.fn.line('$') or test(line)
  return line >= 1 and line <= vim.fn.line('$') and line or nil
end

--- In the Standard's form, a sub-procedure has no sections or END line, and an outermost RETURN ends it.
local function returns_for_good(line, header, natural)
  local boundary = find(line, 1, function(below)
    return is_header(below) or is_footer(below)
  end)
  return is_standard_header(header)
    and natural == indent.shifted(header, 1)
    and not is_section(indent.code_line(header, 1))
    and not is_return(indent.code_line(line, 1))
    and not (boundary and is_footer(boundary))
end

---@return integer indent
---@return boolean|nil closing whether the line ends the block that holds the lines above it
local function place_code(line, above)
  local natural = indent.shifted(above, opens(above) and 1 or 0)
  if closes(line) then
    return math.max(0, natural - vim.fn.shiftwidth()), true
  end
  local header = (is_section(line) or is_footer(line) or is_return(line)) and find(line, -1, is_header)
  if is_section(line) then
    return header and indent.shifted(header, 1) or 0
  elseif header and (is_footer(line) or returns_for_good(line, header, natural)) then
    return vim.fn.indent(header), true
  end
  return natural
end

-- A comment stands like the code below it, unless that closes the comment's block.
local function place(line, above)
  local below = indent.is_comment(line) and indent.code_line(line, 1) or 0
  if below > 0 then
    local width, closing = place_code(below, above)
    return closing and place_code(line, above) or width
  end
  return (place_code(line, above))
end

local keys = { '0=~end if', '0=~end-if', '0=~end sub', '0=~end quote' }
for _, section in ipairs({ 'data', 'local data', 'parameters', 'procedure' }) do
  vim.list_extend(keys, { ('0=~%s:'):format(section), ('0=~-- %s --'):format(section) })
end
indent.set_up({ keys = keys, words = { 'else', 'repeat', 'return' }, place = place, ends_text = is_quote_end })
