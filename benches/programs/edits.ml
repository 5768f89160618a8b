let randoms count start =
  let seed = ref start in
  Array.init count (fun _ -> seed := !seed * 48271 mod 2147483647; !seed mod 4)

let distance (a : int array) b =
  let width = Array.length b in
  let above = ref (Array.init (width + 1) Fun.id) and row = ref (Array.make (width + 1) 0) in
  for i = 1 to Array.length a do
    let old = !above and now = !row in
    now.(0) <- i;
    for j = 1 to width do
      let change = old.(j - 1) + if a.(i - 1) = b.(j - 1) then 0 else 1 in
      now.(j) <- Int.min change (1 + Int.min old.(j) now.(j - 1))
    done;
    above := now;
    row := old
  done;
  !above.(width)

let () =
  let n = Scanf.scanf " %d" Fun.id in
  Printf.printf "%d\n" (distance (randoms n 1) (randoms n 2))
