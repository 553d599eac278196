-- From wrong output to its cause, the other questions about that run, and a mend that carries on.
local T = ...
local P, program = T.load('person.lua'), T.load('programs.lua')[vim.env.CASE]
local cause = vim.pesc(program.file) .. '|' .. program.cause .. '| @%d+ +'

vim.fn.writefile(program.lines, program.file)
P.starts(program.file, { P.plugin('nvim-dap'), P.manual('Install') })
P.enters(':EllkitDebug')
if program.prompt then
  P.sees('%-%- INSERT')
  P.enters(program.answer)
end
P.sees('The run has ended')

P.presses('C-w', 'j')
P.enters('?10')
P.presses('CR')
P.sees_arrow_at(program.lines[program.prints])
P.sees('In the past')
P.enters(':EllkitOrigin ' .. program.variable)
P.sees_arrow_at(program.lines[program.cause])
P.sees('└ ' .. program.variable .. ' = 10')
if program.further then
  P.types(']q')
  P.sees_arrow_at(program.lines[program.further])
end

P.enters(':EllkitOutput')
P.sees('Output %(%d%)')
P.presses('G', 'CR')
P.sees_arrow_at(program.lines[program.prints])
P.enters('?' .. program.variable)
P.enters(':EllkitWrites')
P.sees(cause .. program.variable .. ' = 10')
P.enters(':clast')
P.sees_arrow_at(program.lines[program.cause])

P.enters(':EllkitTrace ' .. program.variable .. ' + 1')
P.sees('└ ' .. program.variable .. ' %+ 1: 1[.0]* │ 11[.0]* │ 11')
P.enters(':cclose')
P.enters(':EllkitCounts')
P.sees(vim.pesc(vim.trim(program.lines[program.cause])) .. ' 3×')
P.enters(':EllkitCalls')
P.sees('|' .. program.call .. '| @%d+ +%a+[^\n]*%d statements?\n')
P.enters(':cclose')

P.enters(':EllkitSeek end')
P.sees('The run has ended')
P.types(program.cause .. 'Gcc' .. program.mended)
P.presses('Esc')
P.enters(':write')
P.sees('The output has changed.*' .. program.right:sub(2))
P.sees_no('Edited since')
P.enters(':cc')
P.sees('this list is of an earlier run')
P.quits()
