-- Running and debugging programs. The language server needs none of this.
local M = {}

M.filetypes = vim.tbl_keys(require('ellkit.languages'))
table.sort(M.filetypes)

--- The server's set-up, if it was made with `require('lspconfig').ellkit.setup`.
---@return { cmd: string[] }|nil
function M.lspconfig_setup()
  local setup = (package.loaded['lspconfig.configs'] or {}).ellkit
  return setup and setup.manager and setup
end

--- The ellkit command with the given arguments. It follows the language server's `cmd`, so there is one setting.
---@return string[]
function M.command(...)
  local server = (M.lspconfig_setup() or vim.lsp.config.ellkit or {}).cmd
  local command = { 'ellkit' }
  for index, word in ipairs(type(server) == 'table' and server or {}) do
    if word == 'lsp' and index > 1 then
      command = vim.list_slice(server, 1, index - 1)
      break
    end
  end
  return vim.list_extend(command, { ... })
end

--- Runs a program, by default the current file, in a terminal window.
---@param path string|nil
---@param arguments string[]|nil
function M.run(path, arguments)
  local program = require('ellkit.program')
  path = program.prepare(path)
  if path then
    local language = program.language(path)
    local command = language and M.command('run', '--language', language, path) or M.command('run', path)
    require('ellkit.terminal').run(vim.list_extend(command, arguments or {}), path)
  end
end

local function can_debug()
  return require('ellkit.dap').register() or require('ellkit.message').error('debugging needs the plugin nvim-dap.')
end

--- Debugs a program, by default the current file, with nvim-dap.
---@param path string|nil
---@param arguments string[]|nil
function M.debug(path, arguments)
  local program = require('ellkit.program')
  path = can_debug() and program.prepare(path)
  if path then
    require('ellkit.dap').launch({ program = path, args = arguments, language = program.language(path) })
  end
end

--- Debugs a recording.
---@param path string
function M.replay(path)
  if can_debug() and require('ellkit.program').can_start() then
    require('ellkit.dap').launch({ recording = path })
  end
end

--- Gives a buffer :EllkitRun and :EllkitDebug.
---@param buffer integer
---@param path string|nil the program, if it is not the buffer's file
function M.add_commands(buffer, path)
  for name, action in pairs({ EllkitRun = 'run', EllkitDebug = 'debug' }) do
    vim.api.nvim_buf_create_user_command(buffer, name, function(call)
      M[action](path, call.fargs)
    end, { nargs = '*', desc = ('ellkit: %s this program'):format(action) })
  end
end

return M
