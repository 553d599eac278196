local T = ...

local function run_lens(command)
  local lenses = T.request('textDocument/codeLens', { textDocument = vim.lsp.util.make_text_document_params() })
  local lens = vim.iter(lenses):find(function(lens)
    return lens.command.command == command
  end)
  T.client():exec_cmd(lens.command, { bufnr = vim.api.nvim_get_current_buf() })
end

local function expect_output(line)
  T.equal(vim.bo.buftype, 'terminal')
  T.wait('the output ' .. line, function()
    return vim.list_contains(T.lines(), line)
  end)
  vim.cmd('bwipeout!')
end

T.open('sum $(of) two.lcl', { '1 .' })
local program = vim.api.nvim_buf_get_name(0)
vim.api.nvim_buf_set_lines(0, 0, -1, false, { '40 2 + .' })
run_lens('ellkit.run')
expect_output('42')

T.open('script.txt', { 'PROCEDURE:', 'DISPLAY ARGV:1 LF' })
vim.bo.filetype = 'ldpl'
vim.cmd('EllkitRun first second')
expect_output('second')

local notices = {}
vim.notify = function(message)
  table.insert(notices, message)
end
vim.cmd.EllkitDebug()
T.equal(notices, { 'ellkit: debugging needs the plugin nvim-dap.' })

-- nvim-dap is in no package registry, so this stands in for the three parts of it that a launch needs.
local launched
local own = { { name = 'mine' } }
local dap = {
  adapters = {},
  configurations = { rlc = own },
  run = function(configuration)
    launched = configuration
  end,
}
package.loaded.dap = dap
T.open('other.lcl', { '1 .' })
T.equal(dap.configurations.rlc, own)
T.equal(dap.configurations['l-xml'][1].type, 'ellkit')

vim.cmd.buffer(vim.fn.bufadd(program))
run_lens('ellkit.debug')
T.equal({ launched.type, launched.request, launched.program, launched.stopAtEnd }, { 'ellkit', 'launch', program, true })

-- The registered adapter is the real one, and follows the server's command.
local executable = vim.fn.exepath('ellkit')
vim.lsp.config('ellkit', { cmd = { executable, 'lsp' } })
local adapter
dap.adapters.ellkit(function(described)
  adapter = described
end)
T.equal({ adapter.type, adapter.command, adapter.args }, { 'executable', executable, { 'dap' } })
local request = vim.json.encode({ seq = 1, type = 'request', command = 'initialize', arguments = { adapterID = 'ellkit' } })
local answer = ''
local process = vim.system({ adapter.command, unpack(adapter.args) }, {
  stdin = true,
  stdout = function(_, text)
    answer = answer .. (text or '')
  end,
})
process:write(('Content-Length: %d\r\n\r\n%s'):format(#request, request))
T.wait('the adapter to answer', function()
  return answer:find('"supportsStepBack": ?true') ~= nil
end)
process:write(nil)
process:wait()
