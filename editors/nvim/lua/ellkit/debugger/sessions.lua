-- ellkit's sessions among nvim-dap's, and the turns in their lives that the modules here follow.
local message = require('ellkit.message')

local M = {}

local MOVES = {
  'continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue', 'restartFrame', 'goto', 'ellkit/seek',
  'event_continued',
}
local CHANGES = { 'setVariable', 'setExpression', 'writeMemory', 'goto' }

local count = 0

local function new_key()
  count = count + 1
  return 'ellkit.' .. count
end

--- Calls `action(session, ...)` on some of nvim-dap's events or responses, in ellkit's sessions only.
---@param listeners table `dap.listeners.before` or `dap.listeners.after`
---@param names string[]
function M.on(listeners, names, action)
  for _, name in ipairs(names) do
    listeners[name][new_key()] = function(session, ...)
      if session.config.type == 'ellkit' then
        action(session, ...)
      end
    end
  end
end

--- Calls `action(session, frame, stopped)` once nvim-dap has jumped to where the program stopped.
function M.on_rest(dap, action)
  local unseen = setmetatable({}, { __mode = 'k' })
  M.on(dap.listeners.before, { 'event_stopped' }, function(session, stopped)
    unseen[session] = stopped
  end)
  M.on(dap.listeners.after, { 'stackTrace' }, function(session, failure)
    local stopped = unseen[session]
    if stopped and not failure and session.stopped_thread_id and session.current_frame then
      unseen[session] = nil
      action(session, session.current_frame, stopped)
    end
  end)
end

--- Calls `action()` when a session is over, however that came about.
function M.on_close(dap, action)
  M.on(dap.listeners.before, { 'initialize' }, function(session)
    session.on_close[new_key()] = vim.schedule_wrap(action)
  end)
end

--- Calls `action()` when the program leaves the place where it stopped.
function M.on_leave(dap, action)
  M.on(dap.listeners.before, MOVES, function(_, outcome)
    -- A move that was refused has a message, and leaves the program where it was.
    if not (outcome and outcome.message) then
      action()
    end
  end)
  M.on_close(dap, action)
end

--- Calls `action()` when the run starts on the files as they are now saved.
function M.on_load(dap, action)
  M.on(dap.listeners.before, { 'launch', 'restart', 'ellkit/reload', 'evaluate' }, function(_, failure, _, request)
    local typed = request and request.expression
    if not failure and (not typed or vim.trim(typed) == ':reload') then
      action()
    end
  end)
end

--- Calls `action()` when the moments in earlier answers may have ceased to mean what they did.
function M.on_new_history(dap, action)
  M.on(dap.listeners.before, CHANGES, function(_, failure)
    if not failure then
      action()
    end
  end)
  M.on_load(dap, action)
  M.on_close(dap, action)
end

--- nvim-dap's session, if it is one of ellkit's.
function M.current()
  local dap = package.loaded.dap
  local session = type(dap) == 'table' and dap.session()
  return session and session.config.type == 'ellkit' and session or nil
end

--- The session for a command that needs one. Without one, this says what to do.
function M.required()
  return M.current() or message.error('nothing is being debugged; start with :EllkitDebug.')
end

--- The same, for a command that needs a stopped program.
function M.stopped()
  local session = M.required()
  if session and not (session.stopped_thread_id and session.current_frame) then
    return message.error('the program is running; pause it first.')
  end
  return session
end

--- Makes a request, and shows a refusal or hands the answer to `use`.
function M.request(session, command, arguments, use)
  session:request(command, arguments, function(failure, answer)
    if failure then
      message.error(failure.message or tostring(failure))
    elseif use then
      use(answer)
    end
  end)
end

return M
