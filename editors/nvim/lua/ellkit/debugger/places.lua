-- The adapter's places in files, as Neovim's. The adapter counts from 1, and columns in UTF-16 units.
local M = {}

---@param source { path: string }
---@return integer buffer
function M.buffer(source)
  local buffer = vim.fn.bufadd(source.path)
  vim.fn.bufload(buffer)
  return buffer
end

--- A row and a byte column, both from 0, that exist even if the buffer has been edited since.
---@return integer row
---@return integer column
function M.position(buffer, line, column)
  local row = math.min(line, vim.api.nvim_buf_line_count(buffer)) - 1
  return row, vim.str_byteindex(vim.fn.getbufoneline(buffer, row + 1), 'utf-16', column - 1, false)
end

--- Takes the cursor to a place, in a window that shows its file or else in one meant for files.
---@param place { source: { path: string }, line: integer, column: integer }
function M.go_to(place)
  local buffer = M.buffer(place.source)
  local windows = vim.list_extend({ vim.api.nvim_get_current_win() }, vim.api.nvim_tabpage_list_wins(0))
  local window = vim.iter(windows):find(function(window)
    return vim.api.nvim_win_get_buf(window) == buffer
  end) or vim.iter(windows):find(function(window)
    return vim.bo[vim.api.nvim_win_get_buf(window)].buftype == ''
  end)
  vim.api.nvim_set_current_win(window or vim.api.nvim_open_win(buffer, false, { split = 'above' }))
  vim.cmd("normal! m'")
  vim.bo[buffer].buflisted = true
  vim.api.nvim_win_set_buf(0, buffer)
  local row, column = M.position(buffer, place.line, place.column)
  vim.api.nvim_win_set_cursor(0, { row + 1, column })
  vim.cmd('normal! zv')
end

return M
