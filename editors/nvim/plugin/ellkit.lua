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

vim.api.nvim_create_autocmd('BufReadCmd', {
  group = 'ellkit',
  pattern = '*.ellrec',
  desc = 'Say what a recording is, in place of its bytes',
  callback = function()
    require('ellkit.debugger.recordings').show_page()
  end,
})

vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile' }, {
  group = 'ellkit',
  pattern = 'ellkit.toml',
  desc = 'Have the language server follow ellkit.toml',
  callback = function(event)
    require('ellkit.settings').follow(event.buf)
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = 'ellkit',
  desc = 'Attach a new language server to an ellkit.toml that is open',
  callback = function(event)
    if require('ellkit.program').is_ours(event.buf) then
      vim.schedule(require('ellkit.settings').attach_all)
    end
  end,
})

require('ellkit.dap').register_when_loaded()

-- The commands about a debugging session. Each is a function of a module in ellkit/debugger/.
local function command(name, module, action, options)
  vim.api.nvim_create_user_command(name, function(call)
    require('ellkit.debugger.' .. module)[action](call)
  end, options)
end

command('EllkitPresent', 'moments', 'go_to_present', { desc = 'ellkit: return from the past' })
command('EllkitSeek', 'moments', 'seek', { nargs = '?', desc = 'ellkit: go to a moment' })
command('EllkitOutput', 'output', 'list', { desc = 'ellkit: list what was printed' })
command('EllkitWrites', 'values', 'writes', { nargs = '?', range = true, desc = "ellkit: list a variable's values" })
command('EllkitTrace', 'values', 'trace', { nargs = '?', range = true, desc = 'ellkit: print after the fact' })
command('EllkitOrigin', 'origins', 'show', { nargs = '?', range = true, desc = 'ellkit: go to where a value came from' })
command('EllkitCalls', 'calls', 'list', { desc = 'ellkit: show the tree of calls' })
command('EllkitCounts', 'counts', 'toggle', { desc = 'ellkit: show or hide how often each line ran' })
command('EllkitUnreached', 'counts', 'list_unreached', { desc = 'ellkit: list the lines that never ran' })
command('EllkitCancel', 'asking', 'cancel', { desc = 'ellkit: cancel the questions being answered' })
command('EllkitReload', 'reloading', 'reload', { desc = 'ellkit: carry on with the edited program' })
command('EllkitSave', 'recordings', 'save', { nargs = '?', bang = true, complete = 'file', desc = 'ellkit: save the run' })
command('EllkitReplay', 'recordings', 'replay', { nargs = '?', complete = 'file', desc = 'ellkit: debug a recording' })
command('EllkitWatch', 'watches', 'add', { nargs = '?', range = true, desc = 'ellkit: stop at writes to a variable' })
command('EllkitWatches', 'watches', 'list', { desc = 'ellkit: list the watched variables' })
command('EllkitUnwatch', 'watches', 'remove', {
  nargs = '?',
  desc = 'ellkit: stop watching a variable, or all of them',
  complete = function(typed)
    return require('ellkit.debugger.watches').complete(typed)
  end,
})
