// Substitution renames a binder that would capture the free x.
// store: x = 2
let f = fun y -> x + y in let x = 10 in f 1
