local function compose(f, g)
  return function(x) return f(g(x)) end
end

local function chain(k, seed)
  if k == 0 then return function(x) return x end end
  return compose(function(x) return x // 2 + seed + k end, chain(k - 1, seed))
end

local total = 0
for i = 1, io.read("n") do total = (total + chain(100, i)(total)) % 1000003 end
print(total)
