-- Saving a run as a recording, and opening one. Editing the file only shows what it is.
local message = require('ellkit.message')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local PAGE = {
  'This is an ellkit recording: a program, and all that it read in one run.',
  '',
  'Press Enter, or give :EllkitReplay, to open it in the debugger.',
  'A replay runs no command and writes no file.',
}

--- :EllkitSave
function M.save(call)
  local session = sessions.required()
  if not session then
    return
  end
  local beside_program = vim.fn.fnamemodify(session.config.recording or session.config.program, ':r')
  local path = vim.fs.abspath(call.args ~= '' and call.args or beside_program)
  path = vim.endswith(path, '.ellrec') and path or path .. '.ellrec'
  if vim.uv.fs_stat(path) and not call.bang then
    return message.error(('%s exists; add ! to replace it.'):format(vim.fs.basename(path)))
  end
  sessions.request(session, 'ellkit/save', { path = path }, function()
    message.info(('saved %s, with all that the program read.'):format(vim.fn.fnamemodify(path, ':~:.')))
  end)
end

--- :EllkitReplay
function M.replay(call)
  local path = call.args ~= '' and vim.fs.abspath(call.args) or vim.api.nvim_buf_get_name(0)
  if call.args == '' and vim.bo.filetype ~= 'ellrec' then
    return message.error('name the recording to open.')
  end
  require('ellkit').replay(path)
end

--- Stands in for reading the file into the current buffer, which can then never be written over it.
function M.show_page()
  vim.bo.modifiable = true
  local exists = vim.uv.fs_stat(vim.api.nvim_buf_get_name(0))
  vim.api.nvim_buf_set_lines(0, 0, -1, true, exists and PAGE or { 'There is no such recording.' })
  vim.bo.buftype, vim.bo.swapfile, vim.bo.modifiable = 'nofile', false, false
  -- This lets nvim-dap show the program in this window.
  vim.b.dap_source_buf = true
  vim.bo.filetype = 'ellrec'
  vim.keymap.set('n', '<CR>', '<Cmd>EllkitReplay<CR>', { buffer = true, desc = 'Open the recording in the debugger' })
end

--- A recording's sources that are not on this disk get buffers from nvim-dap, named after their `path`.
function M.listen(dap)
  sessions.on(dap.listeners.before, { 'stackTrace' }, function(_, _, answer)
    for _, frame in ipairs(answer and answer.stackFrames or {}) do
      if frame.source and frame.source.sourceReference then
        frame.source.path = places.file_name(frame.source)
      end
    end
  end)
  vim.api.nvim_create_autocmd('BufReadCmd', {
    group = vim.api.nvim_create_augroup('ellkit.recordings', {}),
    pattern = 'dap-src://*',
    callback = function(event)
      if sessions.current() then
        local options = vim.bo[event.buf]
        options.modeline, options.swapfile, options.modifiable = false, false, true
        vim.schedule(function()
          options.modifiable = false
        end)
      end
    end,
  })
end

return M
