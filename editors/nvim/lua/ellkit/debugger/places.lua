-- The adapter's places in files, as Neovim's. The adapter counts from 1, and columns in UTF-16 units.
local message = require('ellkit.message')
local sessions = require('ellkit.debugger.sessions')

local M = {}

--- The name of a recording's source, as far as it is safe in a buffer's name.
function M.file_name(source)
  return (source.name:gsub('[^%w._-]', '_'))
end

--- A source that is only in a recording has the buffer that nvim-dap gives it.
---@param source { name: string, path: string|nil, sourceReference: integer|nil }
---@return integer buffer
function M.unloaded_buffer(source)
  local reference = source.sourceReference
  local name = reference and ('dap-src://%d/%d/%s'):format(sessions.current().id, reference, M.file_name(source))
  return vim.fn.bufadd(name or source.path)
end

--- A buffer as a source. The adapter knows nvim-dap's names for buffers too.
function M.source(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  return { path = path, name = vim.fs.basename(path) }
end

--- The current buffer as a source, for a question about its lines. If it is unfit, this says why.
function M.current_source()
  if not require('ellkit.program').is_ours(0) then
    return message.error('put the cursor in a file of the program.')
  elseif vim.bo.modified then
    return message.error('write the file first, so that its lines are those of the run.')
  end
  return M.source(0)
end

---@return integer buffer
function M.buffer(source)
  local buffer = M.unloaded_buffer(source)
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
    local shown = vim.api.nvim_win_get_buf(window)
    return vim.bo[shown].buftype == '' or vim.b[shown].dap_source_buf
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
