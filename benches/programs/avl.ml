type map = Empty | Node of map * int * int * map * int

let height = function Empty -> 0 | Node (_, _, _, _, h) -> h
let node l k v r = Node (l, k, v, r, 1 + if height l > height r then height l else height r)
let rotate_right = function Node (Node (a, j, u, b, _), k, v, c, _) -> node a j u (node b k v c) | m -> m
let rotate_left = function Node (a, j, u, Node (b, k, v, c, _), _) -> node (node a j u b) k v c | m -> m
let lean = function Empty -> 0 | Node (l, _, _, r, _) -> height l - height r

let balance l k v r =
  if height l > height r + 1 then rotate_right (node (if lean l < 0 then rotate_left l else l) k v r)
  else if height r > height l + 1 then rotate_left (node l k v (if lean r > 0 then rotate_right r else r))
  else node l k v r

let rec count m key =
  match m with
  | Empty -> Node (Empty, key, 1, Empty, 1)
  | Node (l, k, v, r, h) ->
      if key < k then balance (count l key) k v r
      else if key > k then balance l k v (count r key)
      else Node (l, k, v + 1, r, h)

let rec find m key =
  match m with
  | Empty -> None
  | Node (l, k, v, r, _) -> if key < k then find l key else if key > k then find r key else Some v

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let seed = ref 1 and counts = ref Empty and total = ref 0 in
  let next () = seed := !seed * 48271 mod 2147483647; !seed mod 100000 in
  for _ = 1 to n do counts := count !counts (next ()) done;
  for _ = 1 to n do
    match find !counts (next ()) with None -> () | Some v -> total := !total + v
  done;
  Printf.printf "%d\n" (!total + height !counts)
