-- Takes a session to a moment of its run.
local message = require('ellkit.message')
local sessions = require('ellkit.debugger.sessions')

local M = {}

--- The move that is under way, and the one that is wanted after it. Any between those two are skipped.
---@type { moment: integer, arrived: function|nil }|nil
local moving, wanted

local function start(session)
  moving, wanted = wanted, nil
  session:request('ellkit/seek', { moment = moving.moment }, function(failure)
    if failure then
      moving, wanted = nil, nil
      message.error(failure.message)
    end
  end)
end

--- Goes to a moment, and then calls `arrived(frame)`.
function M.go(session, moment, arrived)
  wanted = { moment = moment, arrived = arrived }
  if not moving then
    start(session)
  end
end

local function rest(session, frame, stopped)
  local move = moving
  moving = nil
  if wanted then
    start(session)
  elseif move and move.arrived and stopped.reason ~= 'pause' then
    move.arrived(frame)
  end
end

local function moment_for(word, timeline)
  local percent = tonumber(word:match('^(%d+)%%$'))
  if percent then
    return timeline.oldest + math.floor((timeline.latest - timeline.oldest) * percent / 100)
  elseif word:find('^[+-]%d+$') then
    return timeline.now + tonumber(word)
  end
  return ({ start = timeline.oldest, ['end'] = timeline.latest })[word] or tonumber(word:match('^@?(%d+)$'))
end

local function with_timeline(use)
  local session = sessions.stopped()
  if session then
    sessions.request(session, 'ellkit/timeline', nil, function(timeline)
      use(session, timeline)
    end)
  end
end

--- :EllkitSeek
function M.seek(call)
  with_timeline(function(session, timeline)
    local range = ('history goes from %d to %d'):format(timeline.oldest, timeline.latest)
    local moment = moment_for(vim.trim(call.args), timeline)
    if call.args == '' then
      message.info(('this is moment %d; %s.'):format(timeline.now, range))
    elseif not moment then
      message.error('give a moment, as in 120, +5, -5, 50%, start or end.')
    elseif moment < timeline.oldest or moment > timeline.latest then
      message.error(('there is no such moment; %s.'):format(range))
    else
      M.go(session, moment)
    end
  end)
end

--- :EllkitPresent
function M.go_to_present()
  with_timeline(function(session, timeline)
    if timeline.now == timeline.latest then
      return message.info('this is the present.')
    end
    M.go(session, timeline.latest)
  end)
end

function M.listen(dap)
  sessions.on_rest(dap, rest)
  sessions.on_close(dap, function()
    moving, wanted = nil, nil
  end)
end

return M
