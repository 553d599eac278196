-- Debug a program with no breakpoint, answer it, go back from the wrong output to its cause, and mend it.
local T = ...
local P, program = T.load('person.lua'), T.load('programs.lua')[vim.env.CASE]

vim.fn.writefile(program.lines, program.file)
P.starts(program.file, { P.plugin('nvim-dap'), P.manual('Install'), P.manual('Debug') })

local function debugs(output)
  P.enters(':EllkitDebug')
  if program.prompt then
    P.sees('\n"?' .. vim.pesc(program.prompt) .. '.*%-%- INSERT')
    P.enters(program.answer)
  end
  P.sees(output)
  P.sees('The run has ended')
  P.sees_no('INSERT')
end

debugs(program.wrong)
P.presses('F8')
P.sees('In the past: 1 statement back')

P.enters('?' .. program.variable)
P.enters(':EllkitWatch')
P.sees('watching ' .. program.variable)
P.presses('F7')
P.sees_arrow_at(program.lines[program.cause])
P.sees('In the past: %d+ statements back; :EllkitPresent')

P.enters(':EllkitPresent')
P.sees('The run has ended')
P.sees_no('In the past')
P.presses('F7')
P.sees_arrow_at(program.lines[program.cause])
P.sees('In the past')

P.types('cc' .. program.mended)
P.presses('Esc')
P.sees('Edited since this run began')
debugs(program.right)
T.equal(vim.fn.readfile(program.file), program.mended_lines)

P.presses('F5')
P.sees_no('\n→')
P.sees_no('The run has ended')
P.quits()
