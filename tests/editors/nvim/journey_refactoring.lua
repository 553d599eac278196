-- Select two lines, extract them with `gra`, and move a parameter.
local T = ...
local P = T.load('person.lua')

vim.fn.writefile({ 'area w h <- {', '    inner := w * h', '    write inner', '    write h', '}', 'area(2, 3)' }, 'area.l')
P.starts('area.l', { P.manual('Install') })
P.sees('\n[WHI] ')
P.types('jVjgra')
P.sees('2: Extract to function')
P.enters('2')
P.sees('extracted%(w, h%).*extracted w h <%- {\n%s*inner := w %* h\n')

P.presses('Esc')
P.types('gg0wgra')
P.sees('1: Move parameter `w` later')
P.enters('1')
P.sees('area h w <%- {.*area%(3, 2%)')
P.enters(':w')
P.quits()
