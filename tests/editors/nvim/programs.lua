-- A program with a bug in each language. Each should print 30, and prints 10 because it overwrites its total.
-- `cause` is the line of the bug, `mended` replaces it, and `call` is a line that calls a procedure.
-- `prints` shows the total, and `further` is where the value that the bug stores came from.
local programs = {
  ldpl = {
    file = 'total.ldpl', prompt = 'How many?', answer = '3', label = 'Total: ', variable = 'total',
    cause = 13, mended = 'ADD amount AND total IN total', call = 22, prints = 24, further = 21,
  },
  rlc = {
    file = 'total.rlc', prompt = 'How many?', answer = '3', label = 'Total: ', variable = 'total',
    cause = 19, mended = 'add | total | price;', call = 9, prints = 14,
  },
  lcl = {
    file = 'total.lcl', label = '', variable = 'r4',
    cause = 15, mended = '5 doubled !r4 + @r4', call = 15, prints = 20, further = 3,
  },
  l = {
    file = 'total.l', prompt = 'Which?', answer = 'tea', label = '', variable = 'total',
    cause = 17, mended = 'total := total + price(kind)', call = 17, prints = 20, further = 8,
  },
  ['l-xml'] = {
    file = 'total-xml.l', prompt = 'How many?', answer = '3', label = '', variable = 'total',
    cause = 5, mended = '<add><name>total</name><value><int>10</int></value></add>', call = 17, prints = 21,
  },
}

for _, program in pairs(programs) do
  program.lines = vim.fn.readfile(vim.env.SCRIPTS .. '/programs/' .. program.file)
  program.mended_lines = vim.deepcopy(program.lines)
  program.mended_lines[program.cause] = program.lines[program.cause]:match('^ *') .. program.mended
  program.wrong, program.right = '\n' .. program.label .. '10[.0]*\n', '\n' .. program.label .. '30[.0]*\n'
end
return programs
