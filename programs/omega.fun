// By value this diverges; by name it is 7.
(fun x -> 7) ((fun x -> x x) (fun x -> x x))
