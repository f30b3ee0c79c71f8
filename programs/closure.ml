// A closure keeps the environment of its definition.
// rules: ml
let a = 3 in
let f = fun y -> y * a in
let a = 5 in
f 4
