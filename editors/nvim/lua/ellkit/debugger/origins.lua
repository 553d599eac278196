-- Where a value came from, as a tree in the quickfix list. A write is followed by what it read, and choosing
-- one of those goes back one more link.
local asking = require('ellkit.debugger.asking')
local expression = require('ellkit.debugger.expression')
local message = require('ellkit.message')
local moments = require('ellkit.debugger.moments')
local notes = require('ellkit.debugger.notes')
local places = require('ellkit.debugger.places')
local quickfix = require('ellkit.debugger.quickfix')

local M = {}

--- What went into a write: each has a `name`, a `value`, and the `call` if it is a result.
local function sources_of(origin)
  local sources = {}
  for _, result in ipairs(origin.results or {}) do
    table.insert(sources, { name = result.name .. '(…)', value = result.value, call = result.call })
  end
  for _, input in ipairs(origin.inputs) do
    table.insert(sources, { name = input.expression, value = input.value })
  end
  return sources
end

local function equation(source)
  return ('%s = %s'):format(source.name, source.value)
end

local function cause(origin)
  local sources = vim.iter(sources_of(origin)):map(equation):join(', ')
  return origin.edited and 'set in the debugger'
    or origin.outside and 'from outside the program'
    or sources ~= '' and 'from ' .. sources
    or 'from no variable'
end

local function unwritten(name, origin)
  local dropped = asking.dropped(origin)
  return dropped and ('%s Since then, nothing wrote to `%s`.'):format(dropped, name)
    or ('no statement had written to `%s`; that is its initial value.'):format(name)
end

local follow

local function rows_for(name, origin, depth)
  local written, sources = equation({ name = name, value = origin.value }), sources_of(origin)
  local told = ('%s, %s'):format(written, cause(origin))
  local function visit(list)
    moments.go(list.session, origin.moment, function()
      notes.show(origin, told)
    end)
  end
  local rows = { { text = #sources == 0 and told or written, at = origin, depth = depth, choose = visit } }
  for _, source in ipairs(sources) do
    local at = vim.tbl_extend('force', origin, { moment = false })
    local function choose(list, row)
      follow(list, row, source, origin.moment)
    end
    table.insert(rows, { text = '▸ ' .. equation(source), at = at, depth = depth + 1, choose = choose })
  end
  return rows
end

--- An input means what its name did at the moment of the write, so the session goes there to ask.
function follow(list, row, source, moment)
  moments.go(list.session, moment, function(frame)
    local arguments = source.call and { call = source.call } or { expression = source.name, frameId = frame.id }
    asking.ask(list.session, 'origin', arguments, function(origin)
      if not origin.moment then
        return message.info(unwritten(source.name, origin))
      end
      local rows = rows_for(source.name, origin, row.depth)
      quickfix.replace(list, row, rows)
      quickfix.choose(list, rows[1])
    end)
  end)
end

--- :EllkitOrigin
function M.show(call)
  local session, typed = expression.in_session(call)
  if not session then
    return
  end
  asking.ask(session, 'origin', { expression = typed, frameId = session.current_frame.id }, function(origin)
    if not origin.moment then
      return message.info(unwritten(typed, origin))
    end
    local rows = rows_for(typed, origin, 0)
    local list = quickfix.open(session, ('Origin of %s; :cnext goes further back'):format(typed), rows)
    places.go_to(origin)
    quickfix.choose(list, rows[1])
  end)
end

return M
