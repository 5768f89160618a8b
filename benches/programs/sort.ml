let rec randoms count seed =
  if count = 0 then [] else (seed mod 100000) :: randoms (count - 1) (seed * 48271 mod 2147483647)

let rec split xs left right = match xs with [] -> (left, right) | x :: rest -> split rest (x :: right) left

let rec merge (xs : int list) ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: xt, y :: yt -> if x <= y then x :: merge xt ys else y :: merge xs yt

let rec sort = function
  | _ :: _ :: _ as xs ->
      let left, right = split xs [] [] in
      merge (sort left) (sort right)
  | xs -> xs

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let total = ref 0 in
  for round = 1 to n do
    total :=
      sort (randoms 20000 round)
      |> List.map (fun x -> (3 * x) + round)
      |> List.filter (fun x -> x mod 2 = 1)
      |> List.fold_left (fun sum x -> ((31 * sum) + x) mod 1000003) !total
  done;
  Printf.printf "%d\n" !total
