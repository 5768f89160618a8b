local function fib(n)
  if n >= 2 then return fib(n - 1) + fib(n - 2) end
  return n
end

print(fib(io.read("n")))
