local indent = require('ellkit.indent')

local OPENERS = { ['if'] = true, ['while'] = true, fn = true, inline = true }
local LEVEL_WITH_OPENER = { ['end'] = true, ['else'] = true, ['do'] = true }

-- Blocks that open on one line share a level, so this looks back for the line that opened the innermost.
local function place(line, above)
  local levels = LEVEL_WITH_OPENER[indent.tokens(line, '%S+')[1]] and 0 or 1
  local unmatched_ends = 0
  while above > 0 do
    local words = indent.tokens(above, '%S+')
    for index = #words, 1, -1 do
      if words[index] == 'end' then
        unmatched_ends = unmatched_ends + 1
      elseif OPENERS[words[index]] and not (words[index] == 'fn' and words[index - 1] == 'inline') then
        if unmatched_ends == 0 then
          return indent.shifted(above, levels)
        end
        unmatched_ends = unmatched_ends - 1
      end
    end
    -- A line of the same block spares the rest of the search.
    if unmatched_ends == 0 and not LEVEL_WITH_OPENER[words[1]] then
      return indent.shifted(above, levels - 1)
    end
    above = indent.code_line(above)
  end
  return 0
end

indent.set_up({ keys = {}, words = vim.tbl_keys(LEVEL_WITH_OPENER), place = place })
