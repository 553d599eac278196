-- Select two lines, extract them with `gra`, and be told why a parameter cannot go.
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
P.sees('Remove parameter `w` %(disabled%)')
P.presses('Esc')
P.enters(':w')
P.quits()
