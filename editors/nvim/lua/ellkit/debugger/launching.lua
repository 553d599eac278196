-- The start of a session, whoever made its configuration: files are saved, and the first error is shown.
local message = require('ellkit.message')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local function show_error(first)
  places.go_to(first)
  -- Any sooner, and the cursor's move would close the window again.
  vim.api.nvim_create_autocmd('SafeState', {
    once = true,
    callback = function()
      vim.lsp.util.open_floating_preview(vim.split(first.message, '\n'), '', { focusable = false, border = 'single' })
    end,
  })
end

function M.listen(dap)
  dap.listeners.on_config.ellkit = function(config)
    if config.type ~= 'ellkit' then
      return config
    end
    local program = type(config.program) == 'string' and vim.uv.fs_stat(config.program) and config.program
    local saved = config.recording or require('ellkit.program').save(program or nil)
    return vim.tbl_extend('keep', config, { editorEvents = true, _unsaved = not saved and dap.ABORT or nil })
  end

  local has_errors = false
  sessions.on(dap.listeners.after, { 'event_ellkit/launchErrors' }, function(_, first)
    has_errors = true
    show_error(first)
  end)
  for request, lead in pairs({ launch = 'Error on launch: ', restart = 'Error restarting debug adapter: ' }) do
    sessions.on(dap.listeners.before, { request }, function(_, failure)
      if failure and has_errors then
        -- nvim-dap is about to show this after its own words.
        failure.message = message.fit(failure.message, #lead)
        vim.cmd.redraw()
      end
      has_errors = false
    end)
  end
  -- nvim-dap asks for the threads only at the first stop, and cannot pause a program before it knows them.
  sessions.on(dap.listeners.after, { 'initialize' }, function(session)
    session:update_threads(function() end)
  end)
  sessions.on(dap.listeners.after, { 'launch' }, require('ellkit.terminal').close_if_ended)
end

return M
