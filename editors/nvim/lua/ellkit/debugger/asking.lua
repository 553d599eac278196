-- Questions about a run, which are answered by replay and may take long: their progress, and :EllkitCancel.
local message = require('ellkit.message')
local sessions = require('ellkit.debugger.sessions')

local M = {}

--- The numbers of the requests that each session has not answered yet.
local waiting = setmetatable({}, { __mode = 'k' })

--- Asks, and hands the answer to `use`. A refusal is shown, unless there is a `refused` to take it.
function M.ask(session, question, arguments, use, refused)
  local number = session.seq
  waiting[session] = waiting[session] or {}
  waiting[session][number] = true
  session:request('ellkit/' .. question, arguments, function(failure, answer)
    waiting[session][number] = nil
    if not failure then
      use(answer)
    elseif failure.message == 'cancelled' then
      message.info('the question was cancelled.')
    else
      (refused or message.error)(failure.message)
    end
  end)
end

--- What an answer leaves out, if anything.
---@return string|nil
function M.dropped(answer)
  return answer.droppedBefore and ('History before moment %d was dropped.'):format(answer.droppedBefore)
end

--- :EllkitCancel
function M.cancel()
  local session = sessions.current()
  local numbers = vim.tbl_keys(session and waiting[session] or {})
  if #numbers == 0 then
    message.info('no question is being answered.')
  end
  for _, number in ipairs(numbers) do
    sessions.request(session, 'cancel', { requestId = number })
  end
end

--- Progress stays out of the message history, and out of the way of a command that is being typed.
local function echo(text)
  if vim.fn.mode() ~= 'c' then
    vim.api.nvim_echo({ { message.fit(text) } }, false, {})
  end
end

function M.listen(dap)
  local title
  sessions.on(dap.listeners.after, { 'event_progressStart', 'event_progressUpdate' }, function(_, progress)
    title = progress.title or title
    echo(('ellkit: %d%% (:EllkitCancel) %s'):format(progress.percentage or 0, title))
  end)
  sessions.on(dap.listeners.after, { 'event_progressEnd' }, function()
    echo('')
  end)
end

return M
