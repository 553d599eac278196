-- What the files in ftplugin/ have in common.
local M = {}

--- The `indent` of the nearest ellkit.toml: a number of spaces or 'tab', and `default` if it gives none.
---@return integer|'tab'|nil indent nil outside a project
local function project_indent(default)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(0))
  local settings = vim.fs.find('ellkit.toml', { path = folder, upward = true, type = 'file' })[1]
  if not settings or vim.fn.filereadable(settings) == 0 then
    return nil
  end
  for _, line in ipairs(vim.fn.readfile(settings)) do
    local value = line:match([[^%s*["']?indent["']?%s*=%s*["']?(%w+)]])
    if value or line:find('^%s*%[') then
      return value == 'tab' and value or tonumber(value and value:match('^[1-9]%d?$')) or default
    end
  end
  return default
end

--- Chooses as the server does when it formats: the project's indent, else the user's, else the language's.
local function indent_options(width)
  local stock = vim.go.shiftwidth == (vim.go.expandtab and 4 or 8)
  local indent = project_indent(width) or (stock and width)
  if indent == 'tab' then
    return { expandtab = false, shiftwidth = 0, softtabstop = 0 }
  end
  return indent and { expandtab = true, shiftwidth = indent, softtabstop = -1 } or {}
end

---@param filetype string
---@param options table<string, string> buffer options
function M.set_up(filetype, options)
  local language = require('ellkit.languages')[filetype]
  local undo = {}
  for name, value in pairs(vim.tbl_extend('error', options, { commentstring = language.comment }, indent_options(language.indent))) do
    vim.bo[name] = value
    table.insert(undo, name .. '<')
  end
  require('ellkit').add_commands(0)
  vim.b.undo_ftplugin = ('setlocal %s | delcommand -buffer EllkitRun | delcommand -buffer EllkitDebug'):format(
    table.concat(undo, ' ')
  )
  require('ellkit.dap').register_when_loaded()
end

return M
