-- Gets a program's file ready to be run or debugged.
local message = require('ellkit.message')

local M = {}

local function is_ours(buffer)
  return vim.list_contains(require('ellkit').filetypes, vim.bo[buffer].filetype)
end

--- The language of a file whose extension does not tell, by its buffer's filetype.
---@param path string
---@return string|nil
function M.language(path)
  local extension = vim.fn.fnamemodify(path, ':e'):lower()
  local known = vim.iter(require('ellkit.languages')):any(function(_, language)
    return vim.list_contains(language.extensions, extension)
  end)
  local buffer = vim.fn.bufadd(path)
  if not known and is_ours(buffer) then
    return vim.bo[buffer].filetype
  end
end

--- Writes the current buffer and the program's.
---@param path string|nil
---@return boolean written
function M.save(path)
  for _, buffer in ipairs({ vim.api.nvim_get_current_buf(), path and vim.fn.bufadd(path) }) do
    local name = vim.api.nvim_buf_get_name(buffer)
    if is_ours(buffer) and name ~= '' and (vim.bo[buffer].modified or not vim.uv.fs_stat(name)) then
      local written, reason
      vim.api.nvim_buf_call(buffer, function()
        written, reason = pcall(vim.cmd.write, { mods = { silent = true } })
      end)
      if not written then
        message.error(('%s was not saved: %s'):format(vim.fs.basename(name), reason:match('E%d+: (.*)') or reason))
        return false
      end
    end
  end
  return true
end

--- Saves a program, by default the current file, and checks that it can be started.
---@param path string|nil
---@return string|nil path
function M.prepare(path)
  path = path or vim.api.nvim_buf_get_name(0)
  if path == '' then
    return message.error('save the file to run it.')
  end
  local executable = require('ellkit').command()[1]
  if vim.fn.executable(executable) == 0 then
    return message.error(('`%s` was not found; see :checkhealth ellkit.'):format(vim.fs.basename(executable)))
  end
  path = vim.fn.fnamemodify(path, ':p')
  return M.save(path) and path or nil
end

return M
