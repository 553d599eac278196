-- Data breakpoints, which nvim-dap has no command for. They last as long as their run.
local message = require('ellkit.message')
local sessions = require('ellkit.debugger.sessions')

local M = {}

---@type table<table, { id: string, name: string, typed: string, number: integer|nil }[]>
local by_session = setmetatable({}, { __mode = 'k' })

local function watches_of(session)
  return session and by_session[session] or {}
end

local function names(watches)
  return vim.tbl_map(function(watch)
    return watch.name
  end, watches)
end

local function names_in_a_row(watches)
  return table.concat(names(watches), ', ')
end

local function report(watches)
  message.info(#watches == 0 and 'nothing is watched.' or ('watching %s.'):format(names_in_a_row(watches)))
end

local function replace(session, watches, done)
  by_session[session] = watches
  local breakpoints = vim.tbl_map(function(watch)
    return { dataId = watch.id }
  end, watches)
  sessions.request(session, 'setDataBreakpoints', { breakpoints = breakpoints }, function(answer)
    for index, breakpoint in ipairs(answer.breakpoints) do
      watches[index].number = breakpoint.id
    end
    done(watches)
  end)
end

--- :EllkitWatch
function M.add(call)
  local session, typed = require('ellkit.debugger.expression').in_session(call)
  if not session then
    return
  end
  local question = { name = typed, frameId = session.current_frame.id }
  sessions.request(session, 'dataBreakpointInfo', question, function(info)
    if type(info.dataId) ~= 'string' then
      return message.error(info.description)
    end
    local watches = vim.tbl_filter(function(watch)
      return watch.id ~= info.dataId
    end, watches_of(session))
    table.insert(watches, { id = info.dataId, name = info.description, typed = typed })
    replace(session, watches, report)
  end)
end

--- :EllkitUnwatch
function M.remove(call)
  local session, name = sessions.current(), vim.trim(call.args)
  local kept = vim.tbl_filter(function(watch)
    return name ~= '' and watch.name ~= name and watch.typed ~= name
  end, watches_of(session))
  local removed = vim.tbl_filter(function(watch)
    return not vim.list_contains(kept, watch)
  end, watches_of(session))
  if #removed > 0 then
    replace(session, kept, #kept > 0 and report or function()
      message.info(('no longer watching %s.'):format(names_in_a_row(removed)))
    end)
  elseif name == '' then
    report(kept)
  else
    message.error(('`%s` is not watched.'):format(name))
  end
end

--- :EllkitWatches
function M.list()
  local watches = watches_of(sessions.current())
  local all = names_in_a_row(watches)
  if message.fit(all, #'ellkit: watching .') == all then
    report(watches)
  else
    vim.notify('ellkit: watching\n' .. table.concat(names(watches), '\n'))
  end
end

function M.complete(typed)
  return vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, names(watches_of(sessions.current())))
end

function M.listen(dap)
  -- A restart keeps a watch only if the program's text is the same.
  sessions.on(dap.listeners.before, { 'event_breakpoint' }, function(session, event)
    by_session[session] = vim.tbl_filter(function(watch)
      return event.breakpoint.verified or watch.number ~= event.breakpoint.id
    end, watches_of(session))
  end)
  sessions.on_rest(dap, function(session, _, stopped)
    local hit = vim.tbl_filter(function(watch)
      return vim.list_contains(stopped.hitBreakpointIds or {}, watch.number)
    end, watches_of(session))
    if #hit > 0 then
      message.info(('stopped for a write to %s.'):format(names_in_a_row(hit)))
    end
  end)
end

return M
