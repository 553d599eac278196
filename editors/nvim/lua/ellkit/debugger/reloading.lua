-- Edit and carry on: :EllkitReload, and the same whenever a changed file of the program is written.
local message = require('ellkit.message')
local program = require('ellkit.program')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local function reload(session)
  session:request('ellkit/reload', nil, function(failure)
    if failure then
      require('dap').repl.append('Not reloaded.\n' .. failure.message .. '\n')
      -- The file's folder would leave no room for the reason.
      local first = failure.message:match('[^\n]*'):gsub('^[^:]*/([^/]*:%d+):%d+: error', '%1')
      message.error('not reloaded: ' .. first)
    end
  end)
end

--- :EllkitReload
function M.reload()
  local session = sessions.required()
  if session and program.save(session.config.program) then
    reload(session)
  end
end

--- The real paths of the changed files that the running command has written. `:wall` makes one reload.
local written = {}

local function reload_if_concerned()
  local session, paths = sessions.current(), written
  written = {}
  if not session or not next(paths) then
    return
  end
  session:request('loadedSources', nil, function(_, answer)
    local concerned = vim.iter(answer and answer.sources or {}):any(function(source)
      local path = source.path and vim.uv.fs_realpath(source.path)
      return path and (paths[path] or paths[vim.uv.fs_realpath(require('ellkit.settings').file_for(path) or '')])
    end)
    if concerned then
      reload(session)
    end
  end)
end

local function note_write(event)
  if vim.bo[event.buf].modified and vim.g.ellkit_reload_on_save ~= false and not program.is_saving() then
    written[vim.uv.fs_realpath(event.match) or event.match] = true
    vim.api.nvim_create_autocmd('SafeState', { once = true, callback = reload_if_concerned })
  end
end

function M.listen()
  local group = vim.api.nvim_create_augroup('ellkit.reloading', {})
  vim.api.nvim_create_autocmd('BufWritePre', { group = group, callback = note_write })
end

return M
