-- The configuration that `make nvim` starts with. Only the first two statements are needed.
vim.opt.runtimepath:prepend(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))
vim.lsp.enable('ellkit')

vim.o.number = true
vim.o.signcolumn = 'yes'
vim.o.completeopt = 'menuone,noselect,popup'
vim.diagnostic.config({ virtual_text = true })

vim.api.nvim_create_autocmd('LspAttach', {
  callback = function(event)
    local buffer = event.buf
    vim.lsp.completion.enable(true, event.data.client_id, buffer, { autotrigger = true })
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    vim.keymap.set('n', 'gd', vim.lsp.buf.definition, { buffer = buffer })
    vim.keymap.set('n', 'grx', vim.lsp.codelens.run, { buffer = buffer })
    local function refresh_lenses()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
    vim.api.nvim_create_autocmd({ 'InsertLeave', 'TextChanged' }, { buffer = buffer, callback = refresh_lenses })
    refresh_lenses()
    vim.notify_once('K hover, grn rename, gra fixes, :EllkitRun, :help ellkit')
  end,
})
