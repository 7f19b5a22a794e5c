-- Edits views/page.njk with Neovim's own client, and prints what that saw as JSON.
local WAIT_MS = 90000
local seen = {}

local function type_line(text)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { text })
end

local function ask(method, character)
  local params = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = 0, character = character } }
  local _, answer = next(vim.lsp.buf_request_sync(0, method, params, WAIT_MS))
  return answer.result
end

local function wait_for_diagnostics(count)
  assert(vim.wait(WAIT_MS, function() return #vim.diagnostic.get(0) == count end), 'no ' .. count .. ' diagnostics')
  return vim.diagnostic.get(0)
end

local function accept(label, character)
  for _, item in ipairs(ask('textDocument/completion', character)) do
    if item.label == label then vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), 'utf-16') end
  end
  return vim.api.nvim_get_current_line()
end

local function run()
  dofile('init.lua')
  vim.cmd('edit views/page.njk')

  type_line('é {{ product.prise }}')
  seen.diagnostic = wait_for_diagnostics(1)[1]
  seen.member = accept('price', 15)
  wait_for_diagnostics(0)
  seen.hover = ask('textDocument/hover', 15).contents.value

  vim.lsp.util.jump_to_location(ask('textDocument/definition', 15), 'utf-16')
  seen.definition = { vim.fn.expand('%:t'), vim.api.nvim_get_current_line() }

  vim.cmd('buffer views/page.njk')
  type_line('<x-panel max')
  seen.prop = accept('max-rows', 12)
end

local ok, failure = pcall(run)
io.stdout:write(vim.fn.json_encode(ok and seen or { failure = failure }))
vim.cmd('qall!')
