-- Starts that go wrong, answers that look like commands, and both of the registered configurations.
local T = ...
local P = T.load('person.lua')

local lines = { 'DATA:', '    t IS TEXT', 'PROCEDURE:', '    DISPLAY "é😀" missing', '    DISPLAY absent' }
vim.fn.writefile(lines, 'echo.ldpl')
P.starts('echo.ldpl', { P.plugin('nvim-dap'), P.manual('Install'), P.manual('Debug') })

P.enters(':EllkitWatch')
P.sees('nothing is being debugged')
P.enters(':EllkitDebug')
P.sees('echo.ldpl cannot run because it has 2 errors%.')
P.sees(' 4,22%-19 ')
P.sees('│[^\n]*`missing`')
P.sees_no('dap%-repl')

-- F5 saves the file too.
P.types('cj')
P.enters('FOREVER DO')
P.enters('ACCEPT t')
P.enters('IF t IS EQUAL TO "exit" THEN')
P.enters('BREAK')
P.enters('END IF')
P.enters('DISPLAY "<" t ">" LF')
P.enters('REPEAT')
P.types('DISPLAY "over" LF')
P.presses('Esc')

local function answers(choice, mode)
  P.presses('F5')
  P.sees('Debug this file in a terminal')
  P.enters(choice)
  P.sees(mode)
  for _, answer in ipairs({ 'one', '', 'help', '.5' }) do
    P.enters(answer)
    P.sees('<' .. vim.pesc(answer) .. '>\n')
  end
  P.enters('exit')
  P.sees('\nover\n')
  P.sees('The run has ended')
  P.sees_no(mode)
  P.presses('F5')
  P.sees_no('The run has ended')
  P.enters(':only')
  P.sees_no('<one>')
end

answers('1', '%-%- INSERT')
answers('2', '%-%- TERMINAL')
T.equal(#vim.fn.readfile('echo.ldpl'), 11)

-- A runtime error shows its message without any set-up of diagnostics.
P.enters(':edit zero.rlc')
P.presses('i')
P.enters('let | n | 0;')
P.types('div | n | n;')
P.presses('Esc')
P.enters(':EllkitDebug')
P.sees('\n→ div | n | n;%s+Error: [^\n]*zero')

-- A program that has never stopped can be paused.
P.enters('ccprintcnl | @off; tag | again; goto | again;')
P.presses('Esc')
P.enters(':EllkitDebug')
P.sees('\noff\n')
P.enters(':DapPause')
P.sees('\n→ printcnl[^\n]*again;\n')
P.quits()
