-- ellkit.toml in a buffer. The server is attached to it, though to no other TOML file, so that an edit counts
-- before it is written and mistakes show on their lines.
local M = {}

--- The nearest ellkit.toml above a file, which may so far be only a buffer.
---@return string|nil
function M.file_for(path)
  for folder in vim.fs.parents(path) do
    local file = vim.fs.joinpath(folder, 'ellkit.toml')
    if vim.uv.fs_stat(file) or (vim.fn.bufloaded(file) == 1 and vim.bo[vim.fn.bufadd(file)].modified) then
      return file
    end
  end
end

local function is_settings(buffer)
  return vim.api.nvim_buf_is_loaded(buffer) and vim.fs.basename(vim.api.nvim_buf_get_name(buffer)) == 'ellkit.toml'
end

--- Attaches each server that has a file in the folder of these settings, or below it.
local function attach_running(buffer)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ellkit' })) do
    local is_concerned = vim.iter(pairs(client.attached_buffers)):any(function(other)
      return vim.fs.relpath(folder, vim.api.nvim_buf_get_name(other)) ~= nil
    end)
    if is_concerned then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end
end

local function attach(buffer)
  attach_running(buffer)
  -- Neovim 0.11.0 and 0.11.1 cannot be asked.
  local enabled = vim.lsp.is_enabled and vim.lsp.is_enabled('ellkit') and vim.lsp.config.ellkit
  local config = require('ellkit').lspconfig_setup() and { cmd = require('ellkit').command('lsp') } or enabled
  local is_served = #vim.lsp.get_clients({ name = 'ellkit', bufnr = buffer }) > 0
  if config and not is_served and vim.fn.executable(require('ellkit').command()[1]) == 1 then
    local root = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
    vim.lsp.start(vim.tbl_extend('force', config, { name = 'ellkit', root_dir = root }), { bufnr = buffer })
  end
end

--- A quick fix edits the file out of sight, and leaves it unwritten.
local function reveal(buffer)
  if is_settings(buffer) and vim.bo[buffer].modified and vim.fn.bufwinid(buffer) < 0 then
    local lines = vim.api.nvim_buf_line_count(buffer)
    local height = math.min(lines + 1, require('ellkit.terminal').height())
    local window = vim.api.nvim_open_win(buffer, false, { split = 'below', height = height })
    vim.api.nvim_win_set_cursor(window, { lines, 0 })
    require('ellkit.message').info('the change to ellkit.toml is in effect; :wall keeps it.')
  end
end

function M.follow(buffer)
  local function look()
    vim.schedule(function()
      reveal(buffer)
    end)
  end
  if not vim.b[buffer].ellkit_followed then
    vim.b[buffer].ellkit_followed = vim.api.nvim_buf_attach(buffer, false, {
      on_lines = look,
      on_detach = function()
        vim.b[buffer].ellkit_followed = nil
      end,
    })
  end
  -- Any sooner, and Neovim would detach the server again, since `toml` is none of its file types.
  vim.schedule(function()
    if is_settings(buffer) then
      attach(buffer)
    end
  end)
end

--- For a server that has started after the settings were opened.
function M.attach_all()
  vim.iter(vim.api.nvim_list_bufs()):filter(is_settings):each(attach_running)
end

return M
