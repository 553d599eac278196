if vim.g.loaded_ellkit then
  return
end
vim.g.loaded_ellkit = true

vim.api.nvim_create_autocmd({ 'InsertLeave', 'TextChanged', 'BufWritePost' }, {
  group = vim.api.nvim_create_augroup('ellkit', {}),
  pattern = { '*.l', '*.L' },
  nested = true,
  desc = 'Tell L from L-XML again',
  callback = function(event)
    require('ellkit.filetype').refresh(event.buf)
  end,
})
