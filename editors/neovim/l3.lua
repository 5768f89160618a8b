-- L3 support for Neovim: the file type, and `l3 lsp` for each of its buffers.

local group = vim.api.nvim_create_augroup("l3", {})
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  group = group,
  pattern = "*.l3",
  command = "setlocal filetype=l3",
})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = "l3",
  callback = function(event)
    vim.bo.commentstring = "// %s"
    vim.bo.expandtab = true
    vim.bo.shiftwidth = 2
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"

    local server = { name = "l3", cmd = { "l3", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else -- Before Neovim 0.8.
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
