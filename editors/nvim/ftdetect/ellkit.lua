local function by_content(_, buffer)
  return require('ellkit.filetype').of_dot_l(buffer)
end

local extensions = {}
for extension, filetype in pairs({ rlc = 'rlc', ldpl = 'ldpl', lsc = 'ldpl', lcl = 'lcl', l = by_content }) do
  extensions[extension] = filetype
  extensions[extension:upper()] = filetype
end
vim.filetype.add({ extension = extensions })
