-- Values over a whole run: all that a variable has had, and those of any expressions at each pass of a line.
local expression = require('ellkit.debugger.expression')
local notes = require('ellkit.debugger.notes')
local pages = require('ellkit.debugger.pages')
local places = require('ellkit.debugger.places')

local M = {}

local VALUES_IN_A_NOTE = 10

--- :EllkitWrites
function M.writes(call)
  local session, typed = expression.in_session(call)
  local function row(item)
    return { text = ('%s = %s%s'):format(typed, item.value, item.edited and ' (set in the debugger)' or '') }
  end
  if session then
    local arguments = { expression = typed, frameId = session.current_frame.id }
    local question = { session = session, name = 'writes', arguments = arguments, row = row }
    pages.open(question, 'Writes to ' .. typed, ('nothing wrote to `%s`.'):format(typed))
  end
end

--- Takes `A, B when C` apart. Commas and `when` count only outside quotes.
---@return string[] expressions
---@return string|nil condition
function M.parse_trace(text)
  local masked = vim.fn.substitute(text, [[\v"([^"\\]|\\.)*"|`[^`]*`]], [[\=repeat('_', len(submatch(0)))]], 'g')
  local stop, condition = masked:match('()%swhen%s+()')
  local expressions = {}
  for start, after in masked:sub(1, (stop or 0) - 1):gmatch('()[^,]*[^,%s]()') do
    table.insert(expressions, vim.trim(text:sub(start, after - 1)))
  end
  return expressions, condition and text:sub(condition)
end

local function summary(expressions, rows, total)
  local values = vim.iter(rows):take(VALUES_IN_A_NOTE):map(function(row)
    return row.at.error and '?' or table.concat(row.at.values, ', ')
  end)
  local more = total > VALUES_IN_A_NOTE and ' │ …' or ''
  return ('%s: %s%s'):format(table.concat(expressions, ', '), values:join(' │ '), more)
end

--- :EllkitTrace
function M.trace(call)
  local session, typed = expression.in_session(call)
  local source = session and places.current_source()
  if not source then
    return
  end
  local expressions, condition = { typed }, nil
  if call.args ~= '' then
    expressions, condition = M.parse_trace(typed)
  end
  local function row(item)
    local parts = {}
    for index, value in ipairs(item.values or {}) do
      parts[index] = ('%s = %s'):format(expressions[index], value)
    end
    return { text = item.error or table.concat(parts, ', ') }
  end
  local arguments = { source = source, line = call.line1, expressions = expressions, condition = condition }
  local question = { session = session, name = 'trace', arguments = arguments, row = row }
  local nothing = condition and 'the condition held at no pass of this line.' or 'this line never ran.'
  pages.open(question, ('Line %d: %s'):format(call.line1, typed), nothing, function(rows, total)
    notes.show(rows[1].at, summary(expressions, rows, total), true)
  end)
end

return M
