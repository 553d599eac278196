-- An answer in short, as virtual text under the line that it is about. There is one at a time.
local message = require('ellkit.message')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local namespace = vim.api.nvim_create_namespace('ellkit.notes')
local noted, lasts

local function clear()
  if noted and vim.api.nvim_buf_is_valid(noted) then
    vim.api.nvim_buf_clear_namespace(noted, namespace, 0, -1)
  end
  noted = nil
end

---@param about_run boolean|nil whether it holds at other moments too
function M.show(place, text, about_run)
  clear()
  noted, lasts = places.buffer(place.source), about_run
  local row = places.position(noted, place.line, 1)
  local indent = vim.api.nvim_buf_call(noted, function()
    return vim.fn.indent(row + 1)
  end)
  vim.api.nvim_set_hl(0, 'EllkitValue', { link = 'DiagnosticVirtualTextInfo', default = true })
  local line = { { (' '):rep(indent) .. '└ ' .. message.plain(text), 'EllkitValue' } }
  vim.api.nvim_buf_set_extmark(noted, namespace, row, 0, { virt_lines = { line } })
  -- Under the window's last lines it would be off the screen.
  local window = vim.fn.bufwinid(noted)
  if window > 0 and row + 2 >= vim.fn.line('w$', window) then
    vim.fn.win_execute(window, 'normal! zz')
  end
end

function M.listen(dap)
  sessions.on_new_history(dap, clear)
  sessions.on_leave(dap, function()
    if not lasts then
      clear()
    end
  end)
end

return M
