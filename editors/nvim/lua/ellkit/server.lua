-- The language server's settings, which Neovim's own set-up and nvim-lspconfig's share.

local function lens(action)
  return function(command)
    require('ellkit')[action](vim.uri_to_fname(command.arguments[1]))
  end
end

---@type vim.lsp.Config
return {
  cmd = { 'ellkit', 'lsp' },
  filetypes = require('ellkit').filetypes,
  root_markers = { 'ellkit.toml', '.git' },
  commands = { ['ellkit.run'] = lens('run'), ['ellkit.debug'] = lens('debug') },
}
