---@brief
---
--- Language server for RLC, LDPL, LCL, L-XML and L. `vim.lsp.enable('ellkit')` turns it on.
--- A file outside any project works too.

---@type vim.lsp.Config
return vim.deepcopy(require('ellkit.server'))
