-- Declare a program of two files with the quick fix, run it from its library, and make a mistake in ellkit.toml.
local T = ...
local P = T.load('person.lua')

local other = { 'PROCEDURE:', 'DISPLAY 1' }
vim.fn.writefile({ 'PROCEDURE:', 'SUB greet', '    DISPLAY "hi" LF', 'END SUB' }, 'lib.ldpl')
vim.fn.writefile({ 'PROCEDURE:', 'CALL greet', 'DISPLAY "end" LF' }, 'main.ldpl')
vim.fn.writefile(other, 'other.ldpl')
P.starts('main.ldpl', { P.manual('Install'), 'vim.diagnostic.config({ virtual_text = true })' })
P.sees('`greet` is declared in `lib.ldpl`')
P.types('jwgra')
P.sees('1: Declare the program')
P.enters('1')
P.sees('include = %["lib.ldpl"%]')
P.sees_no('is declared in')
T.equal(vim.fn.filereadable('ellkit.toml'), 0)

P.enters(':3s/end/over/ | edit other.ldpl | 2s/1/2/ | edit lib.ldpl')
P.enters(':EllkitRun')
P.sees('\nhi\nover\n')
P.sees('Ended with status 0')
T.equal(vim.fn.readfile('other.ldpl'), other)

P.presses('q', 'C-w', 'j')
P.enters(':%s/lib/lob/')
P.sees('"lob.ldpl"%] +■ `lob.ldpl` does not exist')
P.enters(':wall')
P.quits()
