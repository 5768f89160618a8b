let connect size start =
  let edges = Array.make size [] and seed = ref start in
  let next () = seed := !seed * 48271 mod 2147483647; !seed mod size in
  for _ = 1 to 4 * size do
    let from = next () in
    edges.(from) <- next () :: edges.(from)
  done;
  edges

let total_distance edges =
  let size = Array.length edges in
  let distance = Array.make size (-1) and queue = Array.make size 0 in
  let first = ref 0 and last = ref 1 and total = ref 0 in
  distance.(0) <- 0;
  while !first < !last do
    let from = queue.(!first) in
    incr first;
    total := !total + distance.(from);
    edges.(from)
    |> List.iter (fun node ->
           if distance.(node) < 0 then begin
             distance.(node) <- distance.(from) + 1;
             queue.(!last) <- node;
             incr last
           end)
  done;
  !total

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let total = ref 0 in
  for round = 1 to n do total := !total + total_distance (connect 100000 round) done;
  Printf.printf "%d\n" !total
