-- The expression that a command is about: its argument, the selection, or what the cursor is on.
local message = require('ellkit.message')
local sessions = require('ellkit.debugger.sessions')

local M = {}

-- Vim patterns for a variable with its subscripts. Each language spells them in its own way.
local VARIABLES = {
  ldpl = [[\v[^ \t:"#()]+(:([^ \t:"#()]+|"([^"\\]|\\.)*"))*]],
  rlc = [[\v[^ \t|;]([^|;]*[^ \t|;])?]],
  lcl = [[\S\+]],
  ['l-xml'] = [[\v\<(name|stack)\>[^<]+(\</\1\>)?]],
}

local function under_cursor()
  local pattern = VARIABLES[vim.bo.filetype] or [[\k\+]]
  for _, match in ipairs(vim.fn.matchbufline('%', pattern, vim.fn.line('.'), vim.fn.line('.'))) do
    if match.byteidx + #match.text >= vim.fn.col('.') then
      local bare = vim.bo.filetype == 'lcl' and match.text:match('^[!@](r%d)$')
      return bare or (vim.bo.filetype == 'l-xml' and vim.trim(match.text:match('>([^<]+)'))) or match.text
    end
  end
end

---@param call vim.api.keyset.create_user_command.command_args
---@return string|nil
function M.of(call)
  if call.args ~= '' then
    return vim.trim(call.args)
  elseif call.range > 0 and vim.fn.line("'<") == call.line1 then
    local lines = vim.fn.getregion(vim.fn.getpos("'<"), vim.fn.getpos("'>"), { type = vim.fn.visualmode() })
    return vim.trim(table.concat(lines, ' '))
  end
  return under_cursor()
end

--- The stopped session and the expression. If either is missing, this says so and returns nothing.
function M.in_session(call)
  local session, typed = sessions.stopped(), M.of(call)
  if session and not typed then
    return message.error('put the cursor on a variable, or name one.')
  end
  return session, typed
end

return M
