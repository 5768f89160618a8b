local function make(depth)
  if depth == 0 then return false end
  return { make(depth - 1), make(depth - 1) }
end

local function size(tree)
  if not tree then return 0 end
  return 1 + size(tree[1]) + size(tree[2])
end

local n = io.read("n")
local old, total = make(n), 0
for step = 1, n // 4 do
  for _ = 1, 1 << (n + 4 - 4 * step) do total = total + size(make(4 * step)) end
end
print(total + size(old))
