type point = { x : int; y : int }

let rec euclid a b =
  if b = 0 then (a, 1, 0)
  else
    let g, s, t = euclid b (a mod b) in
    (g, t, s - (a / b * t))

let add p q = { x = p.x + q.x; y = p.y - q.y }

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let sum = ref { x = 0; y = 0 } in
  for a = 1 to n do
    for b = 1 to n do
      let g, s, t = euclid a b in
      if g = 1 then sum := add !sum { x = s; y = t * a }
    done
  done;
  Printf.printf "%d\n" (!sum.x + !sum.y)
