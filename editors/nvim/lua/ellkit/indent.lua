-- What the files in indent/ have in common. Each places a line where `ellkit fmt` would, going by the code
-- above it, and learns from the syntax colours what is a comment or a text.
local M = {}

---@class ellkit.IndentRules
---@field place fun(line: integer, above: integer): integer a line's indent, given the line of code above it
---@field keys string[] for 'indentkeys'
---@field words? string[] words that move their line as they are typed, and back if they grow into a name
---@field ends_text? fun(line: integer): boolean whether a line is the closing word of a text

---@param rules ellkit.IndentRules
function M.set_up(rules)
  local keys = vim.list_extend({ '!^F', 'o', 'O' }, rules.keys)
  for _, word in ipairs(rules.words or {}) do
    table.insert(keys, '0=~' .. word)
    for character in ('abcdefghijklmnopqrstuvwxyz0123456789_-?.'):gmatch('.') do
      table.insert(keys, '0=~' .. word .. character)
    end
  end
  vim.b.ellkit_indent = { place = rules.place, ends_text = rules.ends_text }
  vim.bo.indentexpr = "v:lua.require'ellkit.indent'.of_line()"
  vim.bo.indentkeys = table.concat(keys, ',')
  vim.b.undo_indent = 'setlocal indentexpr< indentkeys< | unlet! b:ellkit_indent'
end

---@return 'Text'|'Comment'|'Data'|nil
local function prose_at(line, column)
  local outermost = vim.fn.synstack(line, column)[1]
  local group = outermost and vim.fn.synIDattr(outermost, 'name') or ''
  return group:match('Text$') or group:match('Comment$') or group:match('Data$')
end

--- Whether a line begins inside a text or comment that began above it.
local function is_continued(line)
  local prose = line > 1 and prose_at(line, 1)
  return prose and prose == prose_at(line - 1, vim.fn.col({ line - 1, '$' })) and prose
end

function M.is_typing()
  return vim.startswith(vim.fn.mode(), 'i')
end

function M.is_blank(line)
  return not vim.fn.getline(line):find('%S')
end

--- The matches of a Lua pattern on a line, but for those in comments and texts.
---@return string[]
function M.tokens(line, pattern)
  local found = {}
  for column, token in vim.fn.getline(line):gmatch('()(' .. pattern .. ')') do
    if not prose_at(line, column) then
      table.insert(found, token)
    end
  end
  return found
end

function M.is_comment(line)
  -- The colours are slow to ask, so a line comment is told by its start, and only a block comment is looked up.
  local text, leader = vim.trim(vim.fn.getline(line)), vim.bo.commentstring:match('^(%S+) %%s$')
  local starts_block = text:find('^/%*') or text:find('^<!%-%-')
  return leader and vim.startswith(text, leader) or (starts_block and #M.tokens(line, '%S+') == 0)
end

--- The nearest line of code above a line, or below it if `step` is 1. It is 0 if there is none.
function M.code_line(line, step)
  local next_filled = step == 1 and vim.fn.nextnonblank or vim.fn.prevnonblank
  repeat
    line = next_filled(line + (step or -1))
  until line == 0 or not (M.is_comment(line) or is_continued(line))
  return line
end

--- The indent of a line, moved by some levels.
function M.shifted(line, levels)
  return math.max(0, vim.fn.indent(line) + levels * vim.fn.shiftwidth())
end

--- How many levels deeper than `above` a line is, in a language where every bracket counts.
---@param changes fun(line: integer): integer[] 1 for each bracket that a line opens and -1 for each it closes
---@param starts_closing fun(line: integer): boolean
function M.levels_by_brackets(line, above, changes, starts_closing)
  local levels = (starts_closing(above) and 1 or 0) - (starts_closing(line) and 1 or 0)
  for between = above, line - 1 do
    for _, change in ipairs(changes(between)) do
      levels = levels + change
    end
  end
  return levels
end

function M.of_line()
  local rules, line = vim.b.ellkit_indent, vim.v.lnum
  local inside = is_continued(line)
  if inside and not (rules.ends_text and rules.ends_text(line)) then
    -- Blanks here are part of the text, so its first new line must not inherit those of the code.
    local is_new = M.is_blank(line) or (M.is_typing() and vim.fn.col('.') <= #vim.fn.getline(line):match('^%s*') + 1)
    return inside ~= 'Comment' and is_new and not is_continued(line - 1) and 0 or -1
  end
  local above = M.code_line(line)
  return above == 0 and 0 or rules.place(line, above)
end

return M
