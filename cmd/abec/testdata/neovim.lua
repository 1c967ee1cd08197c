-- A person's session in Neovim, which TestNeovim runs in an empty folder.

-- Waits until get() gives want.
local function expect(step, get, want)
  if not vim.wait(60000, function() return vim.deep_equal(get(), want) end, 20) then
    error(("%s: got %s, want %s"):format(step, vim.inspect(get()), vim.inspect(want)))
  end
end

local function line(n, file) return function() return vim.fn.getbufline(file or "%", n)[1] end end

local function press(keys) vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "tx", false) end

local function go(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(text, "c") > 0, text)
end

-- Gives each diagnostic of main.abe as the text that it marks.
local function marked()
  local all = {}
  for _, d in ipairs(vim.diagnostic.get(vim.fn.bufnr("main.abe"))) do
    table.insert(all, (line(d.lnum + 1, "main.abe")() or ""):sub(d.col + 1, d.end_col))
  end
  return all
end

local function session()
  vim.fn.writefile({ "attr Year: 1900..2155", "attr Dept: enum(cardio, neuro)", "let recent = Year >= 2020" }, "schema.abe")
  vim.fn.writefile({ 'import "schema.abe"', "policy old = recent" }, "closed.abe")
  vim.fn.writefile({ 'import "schema.abe"', 'policy p = "😀é" and Year < 3000 and recent' }, "main.abe")
  vim.o.hidden = true
  vim.cmd("edit main.abe")
  expect("an error after wide characters", marked, { "3000" })
  go("3000")
  press("cw2100<Esc>")
  expect("the error is mended", marked, {})

  press('otest p allows "Year=2021"<Esc>')
  expect("a failing test", marked, { 'test p allows "Year=2021"' })
  press("dd")

  go("recent")
  vim.lsp.buf.definition()
  expect("definition", function() return { vim.fn.expand("%:t"), vim.fn.expand("<cword>") } end, { "schema.abe", "recent" })
  vim.cmd("1s/2155/2050/")
  expect("an unsaved import", marked, { "2100" })
  vim.cmd("1s/2050/2155/ | buffer main.abe")
  expect("the import is mended", marked, {})

  go("Year")
  vim.lsp.buf.hover()
  expect("hover", function()
    local text = ""
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      text = text .. table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, "$"), "\n")
    end
    return { text:match("attr Year: 1900..2155") ~= nil, text:match("shares: %d+ as written") ~= nil }
  end, { true, true })

  -- The text is broken from here until the completion is taken.
  vim.fn.append("$", { "let bad = (", "policy q = bad or Dept == n" })
  local place = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = 3, character = 27 } }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", place, 60000))
  vim.lsp.util.apply_text_edits({ answer.result[2].textEdit }, vim.fn.bufnr(), "utf-16")
  expect("completion", line(4), "policy q = bad or Dept == neuro")

  go("recent")
  vim.lsp.buf.references()
  expect("references", function() return #vim.fn.getqflist() end, 3)
  vim.cmd("cclose | buffer main.abe")
  go("recent")
  vim.lsp.buf.rename("fresh")
  expect("rename here", line(2), 'policy p = "😀é" and Year < 2100 and fresh')
  expect("rename in the import", line(3, "schema.abe"), "let fresh = Year >= 2020")
  expect("rename in a file that was not open", line(2, "closed.abe"), "policy old = fresh")

  vim.cmd("3,4delete | call append('$', 'policy  q=(a AND b)or(a and c)or(a and b and d)')")
  expect("a lint finding", marked, { "(a and b and d)" })
  go("and d")
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  expect("its fix", marked, {})
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  expect("formatting", line(3), "policy q = (a and b) or (a and c)")

  vim.cmd("doautocmd CursorHold")
  expect("shares", function() return (vim.lsp.codelens.get(vim.fn.bufnr())[2] or {}).command end,
    { title = "shares: 4 as written, 3 compiled (optimal)", command = "" })
end

local ok, failure = pcall(session)
io.stdout:write(ok and "all steps passed" or failure, "\n")
vim.cmd(ok and "qall!" or "cquit")
