-- A long run with a tree of calls and output that looks like Vim's own, saved and opened without its source.
local T = ...
local P = T.load('person.lua')

vim.fn.writefile({
  'DATA:', '  i IS NUMBER', 'PROCEDURE:',
  '  SUB inner', '    STORE i IN i', '  END SUB',
  '  SUB outer', '    CALL inner', '  END SUB',
  '  FOR i FROM 0 TO 1000 STEP 1 DO', '    CALL outer', '  REPEAT',
  '  IF i IS EQUAL TO 0 THEN', '    DISPLAY "none"', '  END IF',
  '  DISPLAY "é😀 %s %{1+1}"', '  DISPLAY "|quit" LF',
  '  EXECUTE "echo ran >> effects"',
  '# vim: set tabstop=3:',
}, 'long.ldpl')
local configuration = { P.plugin('nvim-dap'), P.manual('Install'), 'vim.g.ellkit_reload_on_save = false' }
P.starts('long.ldpl', configuration)
P.enters(':EllkitDebug')
P.sees('The run has ended')
P.enters(':EllkitSave bug report')
P.sees('saved bug report.ellrec')
P.enters(':EllkitSave bug report')
P.sees('exists; add !')

P.enters(':17s/quit/stay/')
P.enters(':write')
P.enters(':EllkitSeek')
P.sees('this is moment')
P.sees('Edited since this run began')
P.enters(":lua require('dap').repl.execute('7 * 2')")
P.sees('\n14\n')
P.enters(':EllkitReload')
P.sees('|stay\n')
P.sees_no('\n14[^\n]')
P.quits()

vim.fn.delete('long.ldpl')
P.starts('bug report.ellrec', { P.plugin('nvim-dap'), 'vim.o.modeline = true' })
P.sees('This is an ellkit recording')
P.enters(':write')
P.sees('E382')
P.presses('CR')
P.sees('The run has ended')
P.enters(':set tabstop?')
P.sees('tabstop=8')
P.presses('C-w', 'j')
P.enters('?|quit')
P.presses('CR')
P.sees_arrow_at('DISPLAY "|quit" LF')
P.enters(':EllkitOutput')
P.sees('long.ldpl|16| @%d+ +é😀 %%s %%{1%+1}\n')

P.enters(':EllkitCalls')
P.sees('▸ outer%(%)  2 statements, 1 call')
P.presses('CR')
P.sees('▾ outer[^\n]*\n[^\n]* inner%(%)')
P.enters(':cc')
P.sees_no('inner%(%)')
P.enters(':copen')
P.enters('/more')
P.sees('… 600 more')
P.presses('CR')
P.sees('@801 +▾ outer')

P.enters(':EllkitUnreached')
P.sees('long.ldpl|14| +DISPLAY "none"')
P.enters(':EllkitSeek 99999')
P.sees('no such moment')
P.quits()
T.equal(vim.fn.readfile('effects'), { 'ran' })
