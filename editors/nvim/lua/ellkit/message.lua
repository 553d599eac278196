-- Messages of one line. A longer one would make Neovim wait for Enter.
local M = {}

--- Cuts a text to what the command line can show besides `taken` other cells.
---@param text string
---@param taken integer|nil
function M.fit(text, taken)
  local room = math.max(vim.v.echospace - (taken or 0), 1)
  text = text:gsub('%s*\n%s*', ' ')
  if vim.fn.strdisplaywidth(text) <= room then
    return text
  end
  return vim.fn.matchstr(text, ([[^.*\%%<%dv]]):format(room + 1)) .. '…'
end

local function say(text, level)
  -- Without this, it would pile up under the command or message that is still showing.
  vim.cmd.redraw()
  vim.notify(M.fit('ellkit: ' .. text), level)
end

function M.info(text)
  say(text, vim.log.levels.INFO)
end

function M.error(text)
  say(text, vim.log.levels.ERROR)
end

return M
