// Church-Rosser: whichever redex goes first, the paths meet. See its graph.
// rules: beta
(fun x -> x + x) (1 + 2)
