-- Underlines the statement that is about to run. nvim-dap marks only its line, which may hold many.
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local namespace = vim.api.nvim_create_namespace('ellkit.position')
local marked

local function clear()
  if marked and vim.api.nvim_buf_is_valid(marked) then
    vim.api.nvim_buf_clear_namespace(marked, namespace, 0, -1)
  end
  marked = nil
end

local function mark(_, frame)
  clear()
  marked = places.buffer(frame.source)
  local row, column = places.position(marked, frame.line, frame.column)
  local end_row, end_column = places.position(marked, frame.endLine or frame.line, frame.endColumn or frame.column)
  vim.api.nvim_set_hl(0, 'EllkitStatement', { underline = true, bold = true, default = true })
  local range = { end_row = end_row, end_col = end_column, hl_group = 'EllkitStatement' }
  vim.api.nvim_buf_set_extmark(marked, namespace, row, column, range)
  -- nvim-dap takes the column for a count of bytes, and does not go back to the first column of a line.
  if vim.api.nvim_get_current_buf() == marked and vim.fn.line('.') == row + 1 then
    vim.api.nvim_win_set_cursor(0, { row + 1, column })
  end
end

function M.listen(dap)
  sessions.on_rest(dap, mark)
  sessions.on_leave(dap, clear)
end

return M
