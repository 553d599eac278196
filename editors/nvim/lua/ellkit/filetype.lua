-- Three languages share the extension `.l`: L, L-XML and lex.
local M = {}

---@param buffer integer|nil nil when Neovim asks about a bare file name
---@return string
function M.of_dot_l(buffer)
  local lines = buffer and vim.api.nvim_buf_is_valid(buffer) and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}
  local first
  for _, line in ipairs(lines) do
    first = first or line:match('%S')
    if first == '<' then
      return 'l-xml'
    elseif line:find('^%%[%%{]') then
      return 'lex'
    end
  end
  return 'l'
end

--- Follows the content of a `.l` buffer that is in one of our two languages, since a new file starts empty.
---@param buffer integer
function M.refresh(buffer)
  local current = vim.bo[buffer].filetype
  local has_text = vim.api.nvim_buf_call(buffer, function()
    return vim.fn.nextnonblank(1)
  end) > 0
  local wanted = (current == 'l' or current == 'l-xml') and has_text and M.of_dot_l(buffer)
  if wanted and wanted ~= current then
    vim.bo[buffer].filetype = wanted
  end
end

return M
