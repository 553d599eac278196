local M = {}

local function check_command()
  local command = require('ellkit').command('--version')
  if vim.fn.executable(command[1]) == 0 then
    return vim.health.error(('`%s` was not found'):format(command[1]), {
      'Install it: run `pipx install .` or `uv tool install .` in the ellkit checkout.',
      "Or say where it is: vim.lsp.config('ellkit', { cmd = { '/path/to/ellkit', 'lsp' } })",
    })
  end
  local result = vim.system(command, { text = true }):wait(30000)
  if result.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(('`%s` failed: %s'):format(table.concat(command, ' '), vim.trim(result.stderr or '')))
  end
end

local function check_debugger()
  local dap = require('ellkit.dap').register()
  if not dap then
    vim.health.info('nvim-dap is not installed, so there is no debugging')
  elseif not require('ellkit.dap').can_follow(dap) then
    vim.health.warn('This nvim-dap is too old for input prompts and the notes on the past', 'Update nvim-dap.')
  else
    vim.health.ok('The debugger is registered with nvim-dap')
  end
end

function M.check()
  vim.health.start('ellkit')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_command()
  -- Neovim 0.11.0 and 0.11.1 cannot be asked.
  local enabled = not vim.lsp.is_enabled or vim.lsp.is_enabled('ellkit')
  local through_lspconfig = require('ellkit').lspconfig_setup() ~= nil
  if enabled and vim.lsp.is_enabled and through_lspconfig then
    vim.health.warn('The language server is set up twice', "Keep vim.lsp.enable('ellkit') or nvim-lspconfig's setup().")
  elseif not enabled and not through_lspconfig then
    vim.health.warn('The language server is not enabled', "Add vim.lsp.enable('ellkit') to your configuration.")
  else
    vim.health.ok(('Language servers running: %d'):format(#vim.lsp.get_clients({ name = 'ellkit' })))
  end
  check_debugger()
end

return M
