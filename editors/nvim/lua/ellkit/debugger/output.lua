-- From what a program printed to the statement that printed it: from a list, or from the text in the REPL.
local asking = require('ellkit.debugger.asking')
local message = require('ellkit.message')
local moments = require('ellkit.debugger.moments')
local pages = require('ellkit.debugger.pages')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local namespace = vim.api.nvim_create_namespace('ellkit.output')

--- The program's output events, in order. Each has an extmark in the REPL, whose id is its index here.
---@type { offset: integer, text: string }[]
local events = {}

--- :EllkitOutput
function M.list()
  local session = sessions.stopped()
  local function row(item)
    local text = item.text:gsub('(.)\n$', '%1')
    return { text = text:find('^ +$') and ('"%s"'):format(text) or text }
  end
  if session then
    pages.open({ session = session, name = 'output', arguments = {}, row = row }, 'Output', 'nothing was printed.')
  end
end

local function code_points(text)
  return select(2, text:gsub('[^\128-\191]', ''))
end

--- The offset of the character under the cursor in the program's output, and the index of its event.
local function offset_at_cursor()
  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  local mark = vim.api.nvim_buf_get_extmarks(0, namespace, { row, column }, 0, { limit = 1 })[1]
  local event = mark and events[mark[1]]
  if not event then
    return
  end
  local lines, index = vim.split(event.text, '\n'), row - mark[2] + 1
  local before = index == 1 and column - mark[3] or column
  if index < #lines or (index == #lines and before < #lines[index]) then
    lines[index] = lines[index]:sub(1, before)
    return event.offset + code_points(table.concat(lines, '\n', 1, index)), mark[1]
  end
end

local function is_replaced(offset, index)
  return vim.iter(events):skip(index):any(function(later)
    return later.offset <= offset
  end)
end

local function enter()
  local offset, index = offset_at_cursor()
  if not offset then
    return require('dap.ui').trigger_actions({ mode = 'first' })
  end
  local session = sessions.stopped()
  if not session then
    return
  elseif is_replaced(offset, index) then
    return message.error('this output is from before a change, and has been replaced.')
  end
  asking.ask(session, 'output', { offset = offset }, function(answer)
    if not answer.items[1] then
      return message.error(asking.dropped(answer) or 'this is no longer part of the output.')
    end
    moments.go(session, answer.items[1].moment, places.go_to)
  end)
end

local function repl_buffer()
  return vim.iter(vim.api.nvim_list_bufs()):find(function(buffer)
    return vim.bo[buffer].filetype == 'dap-repl'
  end)
end

--- nvim-dap has just put the text above its prompt, unless the user has it sent elsewhere.
local function mark(buffer, event)
  local lines = vim.split(event.output:gsub('\r\n', '\n'), '\n')
  local row = vim.api.nvim_buf_line_count(buffer) - 1 - #lines
  local first = row >= 0 and vim.api.nvim_buf_get_lines(buffer, row, row + 1, true)[1]
  if first and vim.endswith(first, lines[1]) then
    table.insert(events, { offset = event.offset, text = event.output })
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, #first - #lines[1], { id = #events, right_gravity = false })
  end
end

--- The number and the text of the line above the prompt.
local function last_line(buffer)
  local row = vim.api.nvim_buf_line_count(buffer) - 1
  return { row, row > 0 and vim.api.nvim_buf_get_lines(buffer, row - 1, row, true)[1] or '' }
end

function M.listen(dap)
  -- nvim-dap adds output to the last line, even if that holds a command or a value and not earlier output.
  local output_end
  sessions.on(dap.listeners.before, { 'event_output' }, function()
    local buffer = repl_buffer()
    local last = buffer and last_line(buffer)
    if last and last[2] ~= '' and not vim.deep_equal(last, output_end) then
      dap.repl.append('')
    end
  end)
  sessions.on(dap.listeners.after, { 'event_output' }, function(_, event)
    local buffer = repl_buffer()
    if not buffer then
      return
    end
    vim.bo[buffer].modeline = false
    output_end = last_line(buffer)
    if event.offset then
      vim.keymap.set('n', '<CR>', enter, { buffer = buffer, desc = 'Go to the statement that printed this' })
      mark(buffer, event)
    end
  end)
  sessions.on(dap.listeners.before, { 'initialize', 'restart' }, function(_, failure)
    local buffer = not failure and repl_buffer()
    if buffer then
      events = {}
      vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    end
  end)
end

return M
