// Recursion with no recursion: factorial through a fixed-point combinator.
let fix = fun f -> (fun x -> f (fun v -> x x v)) (fun x -> f (fun v -> x x v)) in
let fact = fix (fun self n -> if n = 0 then 1 else n * self (n - 1)) in
fact 3
