if vim.g.loaded_ellkit then
  return
end
vim.g.loaded_ellkit = true

vim.api.nvim_create_autocmd({ 'InsertLeave', 'TextChanged', 'TextChangedI', 'BufWritePost' }, {
  group = vim.api.nvim_create_augroup('ellkit', {}),
  pattern = { '*.l', '*.L' },
  nested = true,
  desc = 'Tell L from L-XML again',
  callback = function(event)
    require('ellkit.filetype').refresh(event.buf)
  end,
})

require('ellkit.dap').register_when_loaded()

-- The commands about a debugging session. Each is a function of a module in ellkit/debugger/.
local function command(name, module, action, options)
  vim.api.nvim_create_user_command(name, function(call)
    require('ellkit.debugger.' .. module)[action](call)
  end, options)
end

command('EllkitPresent', 'timeline', 'go_to_present', { desc = 'ellkit: return from the past' })
command('EllkitWatch', 'watches', 'add', { nargs = '?', range = true, desc = 'ellkit: stop at writes to a variable' })
command('EllkitWatches', 'watches', 'list', { desc = 'ellkit: list the watched variables' })
command('EllkitUnwatch', 'watches', 'remove', {
  nargs = '?',
  desc = 'ellkit: stop watching a variable, or all of them',
  complete = function(typed)
    return require('ellkit.debugger.watches').complete(typed)
  end,
})
