-- What can be checked of the questions without nvim-dap, against a session that answers from a table.
local T = ...
vim.lsp.enable('ellkit', false)
T.open('a.lcl', { '1 .' })
local source = { name = 'a.lcl', path = vim.api.nvim_buf_get_name(0) }

local session = { config = { type = 'ellkit' }, seq = 1, stopped_thread_id = 1, current_frame = { id = 1 } }
local requests, notices, total = {}, {}, 450
function session:request(command, arguments, answer)
  table.insert(requests, { command, arguments })
  self.seq = self.seq + 1
  if command == 'ellkit/output' then
    local items = {}
    for moment = arguments.start, math.min(arguments.start + arguments.count, total) - 1 do
      table.insert(items, { moment = moment + 7, source = source, line = 1, column = 3, text = 'a\0%s\nb\n' })
    end
    answer(nil, { total = total, items = items, droppedBefore = 7 })
  end
end
package.loaded.dap = { session = function() return session end }
vim.notify = function(text)
  table.insert(notices, text)
end

vim.cmd.EllkitOutput()
T.equal({ vim.bo.buftype, vim.bo.modeline, vim.w.quickfix_title }, { 'quickfix', false, 'Output (450)' })
T.equal(vim.fn.getline(1, 2), { '||             History before moment 7 was dropped.', [[a.lcl|1| @7    a\x00%s\nb]] })
T.equal(vim.fn.getline(202), 'a.lcl|1|       … 50 more; choose this for the next 50')
vim.cmd('cc 202 | doautocmd SafeState')
T.equal(#vim.fn.getqflist(), 451)
T.equal(requests[#requests], { 'ellkit/seek', { moment = 207 } })

total = 0
vim.cmd.EllkitOutput()
assert(vim.startswith(notices[1], 'ellkit: History before moment 7 was dropped.'), notices[1])

-- This one is never answered.
local number = session.seq
vim.cmd('EllkitWrites top')
vim.cmd.EllkitCancel()
T.equal(requests[#requests], { 'cancel', { requestId = number } })

local parse = require('ellkit.debugger.values').parse_trace
T.equal({ parse('a, b + 1') }, { { 'a', 'b + 1' } })
T.equal({ parse([[m:"é, \" when ", `x,y` when n > 1]]) }, { { [[m:"é, \" when "]], '`x,y`' }, 'n > 1' })

-- A recording's buffer holds none of its bytes, and is never written over it.
T.open('bug.ellrec', { 'ELLREC vim: set number:' })
assert(vim.fn.getline(1):find('an ellkit recording') and not pcall(vim.cmd, 'write!'))
T.equal(vim.fn.readfile('bug.ellrec'), { 'ELLREC vim: set number:' })
