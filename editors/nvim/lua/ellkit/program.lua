-- Gets a program's files ready to be run or debugged.
local message = require('ellkit.message')

local M = {}

local LENS_PATIENCE = 2000

function M.is_ours(buffer)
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
  if not known and M.is_ours(buffer) then
    return vim.bo[buffer].filetype
  end
end

--- The main file that a buffer's Run lens starts, if the server tells.
local function main_of(buffer)
  local client = vim.lsp.get_clients({ name = 'ellkit', bufnr = buffer })[1]
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  local response = client and client:request_sync('textDocument/codeLens', params, LENS_PATIENCE, buffer)
  for _, lens in ipairs(response and response.result or {}) do
    if lens.command.command == 'ellkit.run' then
      return vim.uri_to_fname(lens.command.arguments[1])
    end
  end
end

--- The other modified buffers that a program may read. A file can be part of several programs and its lens
--- names only one, so of the project's files in this language only other programs' main files are left out.
local function modified_members(path)
  local own, root = vim.fn.bufadd(path), vim.fs.root(path, { 'ellkit.toml', '.git' }) or vim.fs.dirname(path)
  local filetype = M.is_ours(own) and vim.bo[own].filetype or vim.filetype.match({ filename = path })
  local settings = require('ellkit.settings').file_for(path)
  return vim.tbl_filter(function(buffer)
    local name = vim.api.nvim_buf_get_name(buffer)
    if buffer == own or not vim.bo[buffer].modified or not (M.is_ours(buffer) or name == settings) then
      return false
    end
    local main = name ~= settings and main_of(buffer)
    local is_near = vim.fs.relpath(root, name) and vim.bo[buffer].filetype == filetype
    return name == settings or (main and main == (main_of(own) or path)) or (is_near and main ~= name)
  end, vim.api.nvim_list_bufs())
end

local saving = false

--- Whether a file is being written by `save`, and not by the user.
function M.is_saving()
  return saving
end

local function write(buffer)
  local name, written, reason = vim.api.nvim_buf_get_name(buffer), true, nil
  if name ~= '' and vim.bo[buffer].buftype == '' and (vim.bo[buffer].modified or not vim.uv.fs_stat(name)) then
    saving = true
    vim.api.nvim_buf_call(buffer, function()
      written, reason = pcall(vim.cmd.write, { mods = { silent = true } })
    end)
    saving = false
  end
  if not written then
    message.error(('%s was not saved: %s'):format(vim.fs.basename(name), reason:match('E%d+: (.*)') or reason))
  end
  return written
end

--- Writes the current buffer, the program's files and its ellkit.toml.
---@param path string|nil a file of the program, by default the current one
---@return boolean written
function M.save(path)
  path = path or vim.api.nvim_buf_get_name(0)
  if path == '' then
    return true
  end
  local buffers = vim.tbl_filter(M.is_ours, { vim.api.nvim_get_current_buf(), vim.fn.bufadd(path) })
  return vim.iter(vim.list_extend(buffers, modified_members(path))):all(write)
end

--- Whether the ellkit command is there. If not, this says so.
function M.can_start()
  local executable = require('ellkit').command()[1]
  return vim.fn.executable(executable) == 1
    or message.error(('`%s` was not found; see :checkhealth ellkit.'):format(vim.fs.basename(executable)))
end

--- Saves a program, by default the current file, and checks that it can be started.
---@param path string|nil
---@return string|nil path
function M.prepare(path)
  path = path or vim.api.nvim_buf_get_name(0)
  if path == '' then
    return message.error('save the file to run it.')
  end
  path = vim.fn.fnamemodify(path, ':p')
  return M.can_start() and M.save(path) and path or nil
end

return M
