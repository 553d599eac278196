-- Statements stand under their tag. RLC has no blocks, so the author may nest tags, or end a loop by going
-- back to its tag's column. The formatter keeps both, and so does `=`.
local indent = require('ellkit.indent')

local function code(line)
  return (vim.fn.getline(line):gsub(';;.*', ''))
end

local function is_tag(line)
  return code(line):lower():find('^%s*tag%s*%f[|%z]') ~= nil
end

local function is_finished(line)
  return line == 0 or code(line):find(';%s*$') ~= nil or vim.fn.getline(line):find(';;;') ~= nil
end

local function last_operand(line)
  return code(line):match('|%s*([^|;]-)%s*;[^|]*$')
end

--- Whether a line at the margin jumps back to the outermost tag, or follows one that does.
local function ends_loop(line, above)
  local tag = vim.fn.search([[\c^tag\s*|]], 'bnW')
  local name = tag > 0 and tag < above and last_operand(tag)
  return name and (last_operand(line) == name or last_operand(above) == name)
end

local function place(line, above)
  local first = above
  while not is_finished(indent.code_line(first)) do
    first = indent.code_line(first)
  end
  if not is_finished(above) then
    return indent.shifted(first, 1)
  end
  local own, under = vim.fn.indent(line), indent.shifted(first, is_tag(first) and 1 or 0)
  if is_tag(line) then
    return indent.is_typing() and 0 or math.min(own, under)
  end
  if indent.is_typing() or indent.is_blank(line) then
    return under
  end
  local below = indent.is_comment(line) and indent.code_line(line, 1) or 0
  local keeps_place = own > 0 or ends_loop(line, above) or (below > 0 and vim.fn.indent(below) == 0 and is_tag(below))
  return keeps_place and math.min(own, under) or under
end

indent.set_up({ keys = { '0=~tag' }, place = place })
