-- nvim-lspconfig's own set-up, with a command that is not on the PATH.
local T = ...
local P = T.load('person.lua')

vim.fn.writefile({ '40 2 + . dupp' }, 'sum.lcl')
P.starts('sum.lcl', {
  P.plugin('nvim-lspconfig'),
  -- nvim-lspconfig announces the end of this set-up, for every server.
  'vim.deprecate = function() end',
  ("require('lspconfig').ellkit.setup({ cmd = { %q, 'lsp' } })"):format(vim.fn.exepath('ellkit')),
  "vim.env.PATH = ''",
})
P.sees('\nE 40 2')
P.types('$daw')
P.sees_no('\nE ')
P.enters(':lua vim.lsp.codelens.refresh()')
P.sees('Run')
P.enters(':lua vim.lsp.codelens.run()')
P.sees('1: [^\n]*Run')
P.enters('1')
P.sees('\n42\n')
P.sees('Ended with status 0')
P.enters(':silent checkhealth ellkit')
P.sees('OK Language servers running: 1')
P.quits()
