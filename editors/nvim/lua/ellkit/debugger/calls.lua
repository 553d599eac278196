-- The tree of calls, in the quickfix list. Choosing a call goes to it, and shows or hides the calls that it made.
local message = require('ellkit.message')
local moments = require('ellkit.debugger.moments')
local pages = require('ellkit.debugger.pages')
local quickfix = require('ellkit.debugger.quickfix')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local function describe(call, is_open)
  local arguments = {}
  for index, value in ipairs(call.arguments) do
    local parameter = (call.parameters or {})[index]
    arguments[index] = parameter and ('%s = %s'):format(parameter, value) or value
  end
  local cost = message.counted(call.statements, 'statement')
    .. (call.calls > 0 and ', ' .. message.counted(call.calls, 'call') or '')
    .. (call.returned and '' or ', not returned')
  local sign = call.calls == 0 and ' ' or is_open and '▾' or '▸'
  return ('%s %s(%s)  %s'):format(sign, call.name, table.concat(arguments, ', '), cost)
end

local toggle

local function question(session, parent, depth)
  local function row(call)
    return { text = describe(call), choose = call.calls > 0 and toggle or nil }
  end
  return { session = session, name = 'calls', arguments = { parent = parent }, row = row, depth = depth }
end

function toggle(list, row)
  local function show(children)
    row.is_open = not row.is_open
    row.text = describe(row.at, row.is_open)
    quickfix.replace(list, row, vim.list_extend({ row }, children))
    moments.go(list.session, row.at.moment)
  end
  if row.is_open then
    show({})
  else
    pages.rows(question(list.session, row.at.moment, row.depth + 1), show)
  end
end

--- :EllkitCalls
function M.list()
  local session = sessions.stopped()
  if session then
    pages.open(question(session, nil, 0), 'Calls', 'no call was made.')
  end
end

return M
