-- Tells nvim-dap about ellkit.
local M = {}

local function adapter(start)
  local command = require('ellkit').command('dap')
  start({ type = 'executable', command = command[1], args = vim.list_slice(command, 2) })
end

local function configurations()
  local launch = { type = 'ellkit', request = 'launch', program = '${file}' }
  return {
    vim.tbl_extend('error', launch, { name = 'Debug this file' }),
    vim.tbl_extend('error', launch, { name = 'Debug this file in a terminal', console = 'integratedTerminal' }),
  }
end

--- Adds what the user has not defined.
---@return table|nil dap nvim-dap's module, if it is installed
function M.register()
  local installed, dap = pcall(require, 'dap')
  if not installed then
    return nil
  end
  dap.adapters.ellkit = dap.adapters.ellkit or adapter
  for _, filetype in ipairs(require('ellkit').filetypes) do
    dap.configurations[filetype] = dap.configurations[filetype] or configurations()
  end
  return dap
end

return M
