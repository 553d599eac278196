local function by_content(_, buffer)
  return require('ellkit.filetype').of_dot_l(buffer)
end

local extensions = {}
for filetype, language in pairs(require('ellkit.languages')) do
  for _, extension in ipairs(language.extensions) do
    extensions[extension] = extension == 'l' and by_content or filetype
    extensions[extension:upper()] = extensions[extension]
  end
end
vim.filetype.add({ extension = extensions })
