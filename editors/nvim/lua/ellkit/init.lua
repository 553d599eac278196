-- Running and debugging programs. The language server needs none of this.
local M = {}

M.filetypes = { 'rlc', 'ldpl', 'lcl', 'l-xml', 'l' }

--- The ellkit command with the given arguments. It follows the language server's `cmd`, so there is one setting.
---@return string[]
function M.command(...)
  local server = (vim.lsp.config.ellkit or {}).cmd
  local command = { 'ellkit' }
  for index, word in ipairs(type(server) == 'table' and server or {}) do
    if word == 'lsp' and index > 1 then
      command = vim.list_slice(server, 1, index - 1)
      break
    end
  end
  return vim.list_extend(command, { ... })
end

--- The language of a file whose extension does not tell, by its buffer's filetype.
---@param path string
---@return string|nil
local function language_of(path)
  local known = { rlc = true, ldpl = true, lsc = true, lcl = true, l = true }
  local filetype = vim.bo[vim.fn.bufadd(path)].filetype
  if not known[vim.fn.fnamemodify(path, ':e'):lower()] and vim.list_contains(M.filetypes, filetype) then
    return filetype
  end
end

--- Writes the current buffer and the program's, and checks that the program can be started.
---@param path string|nil
---@return string|nil path
local function prepare(path)
  path = path or vim.api.nvim_buf_get_name(0)
  if path == '' then
    return vim.notify('ellkit: save the file to run it.', vim.log.levels.ERROR)
  end
  local executable = M.command()[1]
  if vim.fn.executable(executable) == 0 then
    return vim.notify(('ellkit: `%s` was not found; see :checkhealth ellkit.'):format(executable), vim.log.levels.ERROR)
  end
  path = vim.fn.fnamemodify(path, ':p')
  for _, buffer in ipairs({ vim.api.nvim_get_current_buf(), vim.fn.bufadd(path) }) do
    if vim.bo[buffer].modified and vim.list_contains(M.filetypes, vim.bo[buffer].filetype) then
      vim.api.nvim_buf_call(buffer, vim.cmd.update)
    end
  end
  return path
end

--- Runs a program, by default the current file, in a terminal window.
---@param path string|nil
---@param arguments string[]|nil
function M.run(path, arguments)
  path = prepare(path)
  if path then
    local language = language_of(path)
    local command = language and M.command('run', '--language', language, path) or M.command('run', path)
    vim.cmd('botright new')
    vim.fn.jobstart(vim.list_extend(command, arguments or {}), { term = true, cwd = vim.fs.dirname(path) })
    vim.cmd.startinsert()
  end
end

--- Debugs a program, by default the current file, with nvim-dap.
---@param path string|nil
---@param arguments string[]|nil
function M.debug(path, arguments)
  local dap = require('ellkit.dap').register()
  if not dap then
    return vim.notify('ellkit: debugging needs the plugin nvim-dap.', vim.log.levels.ERROR)
  end
  path = prepare(path)
  if path then
    dap.run({
      type = 'ellkit',
      request = 'launch',
      name = vim.fs.basename(path),
      program = path,
      args = arguments,
      language = language_of(path),
    })
  end
end

return M
