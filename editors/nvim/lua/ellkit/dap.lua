-- Tells nvim-dap about ellkit, without being the one to load it.
local M = {}

-- The modules in debugger/ that follow a session. Each has a function `listen(dap)`.
local FOLLOWERS = {
  'launching', 'signs', 'console', 'position', 'timeline', 'watches', 'asking', 'moments', 'quickfix', 'notes', 'output',
  'counts', 'reloading', 'recordings',
}

local function adapter(start)
  local command = require('ellkit').command('dap')
  start({
    type = 'executable',
    command = command[1],
    args = vim.list_slice(command, 2),
    options = { initialize_timeout_sec = 30 },
  })
end

local function configuration(options)
  local common = { type = 'ellkit', request = 'launch', stopAtEnd = vim.g.ellkit_stop_at_end ~= false }
  return vim.tbl_extend('error', common, options)
end

local function for_current_file(name, console)
  local function language()
    return require('ellkit.program').language(vim.api.nvim_buf_get_name(0))
  end
  return configuration({ name = name, program = '${file}', language = language, console = console })
end

local function set_defaults(defaults)
  -- nvim-dap's 'statement' steps back into a call, and 'line' would skip LCL's words and a line's other
  -- statements. With none, a step is one statement and a step back mirrors a step over.
  if rawget(defaults, 'stepping_granularity') == nil then
    defaults.stepping_granularity = vim.NIL
  end
  -- Otherwise a stop puts the source into whichever window was used last, which may be the output's.
  if defaults.switchbuf == nil and vim.o.switchbuf == 'uselast' then
    defaults.switchbuf = 'useopen,uselast'
  end
end

--- An old nvim-dap lacks the hooks that the modules in debugger/ need, but can still start a session.
function M.can_follow(dap)
  return vim.tbl_get(dap, 'listeners', 'on_config') ~= nil
end

local known

--- Adds what the user has not defined.
local function introduce(dap)
  if dap == known then
    return
  end
  known = dap
  dap.adapters.ellkit = dap.adapters.ellkit or adapter
  for _, filetype in ipairs(require('ellkit').filetypes) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or { for_current_file('Debug this file'), for_current_file('Debug this file in a terminal', 'integratedTerminal') }
  end
  if M.can_follow(dap) then
    set_defaults(dap.defaults.ellkit)
    for _, name in ipairs(FOLLOWERS) do
      require('ellkit.debugger.' .. name).listen(dap)
    end
  end
end

--- Stands first in line for `require('dap')`, and lets Lua or a plugin manager do the loading as usual.
local function load_and_introduce()
  package.preload.dap, package.loaded.dap = nil, nil
  local loaded, dap = pcall(require, 'dap')
  if not loaded then
    package.preload.dap, package.loaded.dap = load_and_introduce, nil
    error(dap, 0)
  end
  introduce(dap)
  return dap
end

function M.register_when_loaded()
  if type(package.loaded.dap) == 'table' then
    introduce(package.loaded.dap)
  else
    package.preload.dap = package.preload.dap or load_and_introduce
  end
end

--- Loads nvim-dap now.
---@return table|nil dap nvim-dap's module, if it is installed
function M.register()
  local installed, dap = pcall(require, 'dap')
  if installed then
    introduce(dap)
    return dap
  end
end

--- Debugs a program in place of ellkit's earlier sessions, which would otherwise rest at their ends for ever.
---@param options table launch options, with a `program` or a `recording`
function M.launch(options)
  local dap = require('dap')
  for _, session in pairs(M.can_follow(dap) and dap.sessions() or {}) do
    if session.config.type == 'ellkit' and not session.closed then
      return session:disconnect({ terminateDebuggee = true }, function()
        M.launch(options)
      end)
    end
  end
  options.name = vim.fs.basename(options.recording or options.program)
  dap.run(configuration(options), { new = true })
end

return M
