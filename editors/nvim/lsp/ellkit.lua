---@brief
---
--- Language server for RLC, LDPL, LCL, L-XML and L. `vim.lsp.enable('ellkit')` turns it on.
--- A file outside any project works too.

---@type vim.lsp.Config
return {
  cmd = { 'ellkit', 'lsp' },
  filetypes = { 'rlc', 'ldpl', 'lcl', 'l-xml', 'l' },
  root_markers = { 'ellkit.toml', '.git' },
  -- The Run and Debug code lenses.
  commands = {
    ['ellkit.run'] = function(command)
      require('ellkit').run(vim.uri_to_fname(command.arguments[1]))
    end,
    ['ellkit.debug'] = function(command)
      require('ellkit').debug(vim.uri_to_fname(command.arguments[1]))
    end,
  },
}
