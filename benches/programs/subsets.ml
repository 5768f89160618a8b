let rec choose k wanted found failed =
  if wanted = 0 then found failed
  else if k = 0 || wanted < 0 then failed ()
  else choose (k - 1) (wanted - k) found (fun () -> choose (k - 1) wanted found failed)

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let count = ref 0 in
  Printf.printf "%d\n" (choose n (n * (n + 1) / 4) (fun retry -> incr count; retry ()) (fun () -> !count))
