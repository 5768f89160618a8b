let syllable = function 0 -> "ka" | 1 -> "lo" | 2 -> "min" | 3 -> "u" | _ -> "tre"
let rec forwards k = if k < 5 then syllable k else forwards (k / 5) ^ syllable (k mod 5)
let rec backwards k = if k < 5 then syllable k else syllable (k mod 5) ^ backwards (k / 5)

let () =
  let n = Scanf.scanf " %d" Fun.id in
  let total = ref 0 in
  for k = 1 to n do
    if forwards k ^ string_of_int (k mod 1000) = backwards k ^ string_of_int (k mod 1000) then
      total := !total + k
  done;
  Printf.printf "%d\n" !total
