-- How often each line ran, as virtual text that follows the session, and a list of the lines that never did.
local asking = require('ellkit.debugger.asking')
local message = require('ellkit.message')
local places = require('ellkit.debugger.places')
local quickfix = require('ellkit.debugger.quickfix')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local namespace = vim.api.nvim_create_namespace('ellkit.counts')
local ALL_RAN = 'every line of this file ran.'

local is_on = false

local function never_run(answer)
  return vim.tbl_filter(function(line)
    return line.count == 0
  end, answer.lines)
end

--- Where history was dropped, a line may have run before.
local function never(answer)
  return answer.droppedBefore and ('did not run since moment %d'):format(answer.droppedBefore) or 'never ran'
end

local function draw(buffer, answer)
  -- The answer's lines are those of the saved file. Marks that are there already move with the text.
  if not is_on or not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].modified then
    return
  end
  vim.api.nvim_set_hl(0, 'EllkitCount', { link = 'LspInlayHint', default = true })
  vim.api.nvim_set_hl(0, 'EllkitNeverRan', { link = 'DiagnosticVirtualTextWarn', default = true })
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, line in ipairs(answer.lines) do
    local text = line.count == 0 and { never(answer), 'EllkitNeverRan' } or { ('%d×'):format(line.count), 'EllkitCount' }
    vim.api.nvim_buf_set_extmark(buffer, namespace, line.line - 1, 0, { virt_text = { text }, strict = false })
  end
end

local function refresh()
  local session = is_on and sessions.current()
  for _, buffer in ipairs(session and vim.fn.tabpagebuflist() or {}) do
    if require('ellkit.program').is_ours(buffer) then
      asking.ask(session, 'counts', { source = places.source(buffer) }, function(answer)
        draw(buffer, answer)
      end, function() end) -- A file may be no part of the program.
    end
  end
end

local function turn_off()
  is_on = false
  vim.api.nvim_create_augroup('ellkit.counts', {})
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

local function count_this_file(use)
  local session, buffer = sessions.stopped(), vim.api.nvim_get_current_buf()
  local source = session and places.current_source()
  if source then
    asking.ask(session, 'counts', { source = source }, function(answer)
      use(answer, buffer, session)
    end)
  end
end

--- :EllkitCounts
function M.toggle()
  if is_on then
    return turn_off()
  end
  count_this_file(function(answer)
    is_on = true
    refresh()
    local group, missed = vim.api.nvim_create_augroup('ellkit.counts', {}), #never_run(answer)
    vim.api.nvim_create_autocmd('BufWinEnter', { group = group, callback = refresh })
    local some = ('%s %s; see :EllkitUnreached.'):format(message.counted(missed, 'line'), never(answer))
    message.info(missed > 0 and some or ALL_RAN)
  end)
end

--- :EllkitUnreached
function M.list_unreached()
  count_this_file(function(answer, buffer, session)
    local rows = vim.tbl_map(function(line)
      local text = vim.api.nvim_buf_get_lines(buffer, line.line - 1, line.line, false)[1] or ''
      return { text = vim.trim(text), at = { source = places.source(buffer), line = line.line, column = text:find('%S') } }
    end, never_run(answer))
    if #rows == 0 then
      return message.info(ALL_RAN)
    end
    quickfix.open(session, ('Lines that %s (%d)'):format(never(answer), #rows), rows)
  end)
end

function M.listen(dap)
  sessions.on_rest(dap, refresh)
  sessions.on_close(dap, turn_off)
end

return M
