-- Messages of one line. A longer one would make Neovim wait for Enter.
local M = {}

local LONGEST_PLAIN = 500
local ESCAPES = { ['\n'] = '\\n', ['\r'] = '\\r', ['\t'] = '\\t' }

--- A program's text as one line of modest length, with its control characters spelt out.
function M.plain(text)
  if #text > LONGEST_PLAIN then
    text = text:sub(1, LONGEST_PLAIN + vim.str_utf_end(text, LONGEST_PLAIN)) .. '…'
  end
  return (text:gsub('[%z\1-\31\127]', function(character)
    return ESCAPES[character] or ('\\x%02x'):format(character:byte())
  end))
end

function M.counted(count, noun)
  return ('%d %s%s'):format(count, noun, count == 1 and '' or 's')
end

--- Cuts a text to what the command line can show besides `taken` other cells.
---@param text string
---@param taken integer|nil
function M.fit(text, taken)
  local room = math.max(vim.v.echospace - (taken or 0), 1)
  text = M.plain((text:gsub('%s*\n%s*', ' ')))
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
