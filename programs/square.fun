// By value the sum is computed once; by name, twice.
let x = 1 + 2 in x * x
