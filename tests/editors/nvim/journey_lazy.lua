-- Under lazy.nvim, nvim-dap stays unloaded until it is wanted, and then knows ellkit.
local T = ...
local P = T.load('person.lua')

local triggers = {
  require = { 'lazy = true', ":lua require('dap').continue()" },
  command = { "cmd = 'DapContinue'", ':DapContinue' },
  config = { "lazy = true, config = function() require('dap').set_log_level('ERROR') end", ":lua require('dap').continue()" },
  ellkit = { 'lazy = true', ':EllkitDebug' },
}
local spec, command = unpack(triggers[vim.env.CASE])
local ellkit = vim.fs.dirname(vim.api.nvim_get_runtime_file('demo.lua', false)[1])

vim.fn.writefile({ '40 2 + .' }, 'sum.lcl')
P.starts('sum.lcl', {
  P.plugin('lazy.nvim'),
  "require('lazy').setup({",
  '  spec = {',
  (P.manual('With lazy.nvim'):gsub("'~/src/ellkit/editors/nvim'", function()
    return ('%q'):format(ellkit)
  end)) .. ',',
  ('    { dir = %q, %s },'):format(vim.env.NVIM_PLUGINS .. '/nvim-dap', spec),
  '  },',
  '  install = { missing = false }, rocks = { enabled = false }, checker = { enabled = false },',
  '  pkg = { enabled = false }, readme = { enabled = false }, change_detection = { enabled = false },',
  '})',
})
P.enters(":lua print('loaded:', package.loaded.dap, vim.o.filetype)")
P.sees('loaded: nil lcl')
P.enters(command)
if command ~= ':EllkitDebug' then
  P.sees('1: Debug this file')
  P.enters('1')
end
P.sees('\n42\n')
P.sees('The run has ended')
P.quits()
