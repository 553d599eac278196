local T = ...

local function expect_report(...)
  vim.cmd('silent checkhealth ellkit')
  local report = table.concat(T.lines(), '\n')
  for _, pattern in ipairs({ ... }) do
    assert(report:find(pattern), report)
  end
  vim.cmd('bwipeout!')
end

expect_report('OK ellkit %d+%.%d+%.%d+ at ', 'nvim%-dap is not installed')
vim.lsp.enable('ellkit', false)
vim.lsp.config('ellkit', { cmd = { 'no-such-ellkit', 'lsp' } })
expect_report('ERROR `no%-such%-ellkit` was not found', 'pipx install', 'WARNING The language server is not enabled')

vim.cmd.help(':EllkitRun')
T.equal(vim.fn.expand('%:t'), 'ellkit.txt')
local tags = vim.fn.expand('%:p:h') .. '/tags'
local shipped = vim.fn.readfile(tags)
vim.cmd.helptags(vim.fn.fnameescape(vim.fs.dirname(tags)))
T.equal(shipped, vim.fn.readfile(tags))
