-- nvim-lspconfig loads this for `require('lspconfig').ellkit.setup({})`.
local config = vim.deepcopy(require('ellkit.server'))

config.single_file_support = true
function config.root_dir(path)
  for _, marker in ipairs(config.root_markers) do
    local root = vim.fs.root(path, marker)
    if root then
      return root
    end
  end
end

return { default_config = config, docs = { description = 'Language server for RLC, LDPL, LCL, L-XML and L.' } }
