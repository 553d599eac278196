-- What the files in ftplugin/ and indent/ have in common.
local M = {}

---@param options table<string, string> buffer options
function M.set_up(options)
  local undo = {}
  for name, value in pairs(options) do
    vim.bo[name] = value
    table.insert(undo, name .. '<')
  end
  for name, action in pairs({ EllkitRun = 'run', EllkitDebug = 'debug' }) do
    vim.api.nvim_buf_create_user_command(0, name, function(call)
      require('ellkit')[action](nil, call.fargs)
    end, { nargs = '*', desc = ('ellkit: %s this file'):format(action) })
  end
  vim.b.undo_ftplugin = ('setlocal %s | delcommand -buffer EllkitRun | delcommand -buffer EllkitDebug'):format(
    table.concat(undo, ' ')
  )
  require('ellkit.dap').register()
end

--- Indents a level after a line that matches `opens`, and a level less for a line that matches `closes`.
--- `keys` are for 'indentkeys', and `place` may give a line's indent outright.
---@param rules { opens: string, closes: string, keys: string, place?: fun(line: integer): integer? }
function M.indent_by(rules)
  vim.b.ellkit_indent = rules
  vim.bo.indentexpr = "v:lua.require'ellkit.buffer'.indent()"
  vim.bo.indentkeys = '!^F,o,O,' .. rules.keys
  vim.b.undo_indent = 'setlocal indentexpr< indentkeys< | unlet! b:ellkit_indent'
end

local function in_long_text(line, column)
  local outermost = vim.fn.synstack(line, column)[1]
  return outermost ~= nil and vim.endswith(vim.fn.synIDattr(outermost, 'name'), 'LongText')
end

function M.indent()
  local rules, line = vim.b.ellkit_indent, vim.v.lnum
  local previous = vim.fn.prevnonblank(line - 1)
  -- Blanks at the start of a line are part of a text that spans lines.
  if previous == 0 or (in_long_text(line, 1) and in_long_text(previous, vim.fn.col({ previous, '$' }))) then
    return -1
  end
  local placed = rules.place and rules.place(line)
  if placed then
    return placed
  end
  local levels = (vim.fn.match(vim.fn.getline(previous), rules.opens) >= 0 and 1 or 0)
    - (vim.fn.match(vim.fn.getline(line), rules.closes) >= 0 and 1 or 0)
  return math.max(0, vim.fn.indent(previous) + levels * vim.fn.shiftwidth())
end

return M
