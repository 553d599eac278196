-- A note at the stopped line says when the program is: in the past and how far back, at an error, or at its end.
local message = require('ellkit.message')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

local namespace = vim.api.nvim_create_namespace('ellkit.timeline')
local EDITED = { 'Edited since this run began; :EllkitReload runs the new text', 'EllkitNote' }

---@type { buffer: integer, row: integer, note: string[]|nil }|nil
local shown
--- The undo state of each buffer when the run began.
local launched = {}

local function undo_state(buffer)
  return vim.api.nvim_buf_call(buffer, vim.fn.changenr)
end

local function is_edited(buffer)
  launched[buffer] = launched[buffer] or undo_state(buffer)
  return launched[buffer] ~= undo_state(buffer)
end

local function erase()
  if shown and vim.api.nvim_buf_is_valid(shown.buffer) then
    vim.api.nvim_buf_clear_namespace(shown.buffer, namespace, 0, -1)
  end
end

local function fits_after(window, row, text)
  local buffer = window.bufnr
  local width = vim.fn.strdisplaywidth(vim.fn.getbufoneline(buffer, row + 1) .. ' ' .. text)
  -- Inlay hints and diagnostics take room too.
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, { row, 0 }, { row, -1 }, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_text or {}) do
      width = width + vim.fn.strdisplaywidth(chunk[1]) + 1
    end
  end
  return width <= window.width - window.textoff
end

local function draw()
  local buffer = shown.buffer
  local moved = vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, {})[1]
  shown.row = math.min(moved and moved[2] or shown.row, vim.api.nvim_buf_line_count(buffer) - 1)
  erase()
  local note = is_edited(buffer) and EDITED or shown.note
  if note then
    vim.api.nvim_set_hl(0, 'EllkitPast', { link = 'IncSearch', default = true })
    vim.api.nvim_set_hl(0, 'EllkitError', { link = 'ErrorMsg', default = true })
    vim.api.nvim_set_hl(0, 'EllkitNote', { link = 'Pmenu', default = true })
    local chunks = { { (' %s '):format(message.plain(note[1])), note[2] } }
    local window = vim.fn.getwininfo(vim.fn.bufwinid(buffer))[1]
    local beside = not window or fits_after(window, shown.row, chunks[1][1])
    -- A line of its own would be off the screen above the window's first line, or below its last.
    local above = window and shown.row >= window.topline
    local options = beside and { virt_text = chunks } or { virt_lines = { chunks }, virt_lines_above = above }
    vim.api.nvim_buf_set_extmark(buffer, namespace, shown.row, 0, options)
  end
end

local function note_for(timeline, stopped)
  local back = timeline.latest - timeline.now
  if back > 0 then
    return { ('In the past: %s back; :EllkitPresent'):format(message.counted(back, 'statement')), 'EllkitPast' }
  elseif stopped.reason == 'exception' then
    return { ('Error: %s'):format(stopped.text:match('[^\n]*')), 'EllkitError' }
  elseif stopped.reason == 'end' then
    return { 'The run has ended; step back from here', 'EllkitNote' }
  elseif stopped.reason == 'departure' then
    return { 'The run departs from its record here; the REPL says how', 'EllkitError' }
  elseif stopped.reason == 'reload' then
    return { stopped.text or 'Reloaded', 'EllkitNote' }
  end
end

local function clear()
  erase()
  shown = nil
  vim.api.nvim_create_augroup('ellkit.timeline', {})
end

local function show(session, frame, stopped)
  session:request('ellkit/timeline', nil, function(failure, timeline)
    if failure or session.current_frame ~= frame or not session.stopped_thread_id then
      return
    end
    clear()
    shown = { buffer = places.buffer(frame.source), row = frame.line - 1, note = note_for(timeline, stopped) }
    draw()
    local changes = { 'TextChanged', 'InsertLeave', 'WinResized' }
    vim.api.nvim_create_autocmd(changes, { group = 'ellkit.timeline', buffer = shown.buffer, callback = draw })
  end)
end

function M.listen(dap)
  sessions.on_load(dap, function()
    launched = {}
    vim.iter(vim.api.nvim_list_bufs()):filter(vim.api.nvim_buf_is_loaded):each(is_edited)
  end)
  sessions.on_rest(dap, show)
  sessions.on_leave(dap, clear)
end

return M
