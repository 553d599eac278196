local T = ...

T.equal(vim.bo.filetype, 'rlc')
assert(vim.fn.filereadable(vim.fn.expand('%')) == 1, 'the example does not exist')
T.equal(vim.g.users_configuration, nil)
T.client()
T.wait('code lenses', function()
  return #vim.lsp.codelens.get(0) > 0
end)
