// Type inference: id is used at two types. See its typing.
// rules: ml
let id x = x in
if id true then id 1 else 2
