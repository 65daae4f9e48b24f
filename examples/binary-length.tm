# Does x have exactly y binary digits? It counts x in binary, and walks along that and y together.
#
# expect x=9 y=4 => accept tape=1001
# expect x=7 y=4 => reject tape=111
# expect x=16 y=4 => reject
# expect x=0 y=0 => accept

input x, y
tape t space log n + 2
start next

next  x=1 -> carry x:R
next  x=$ -> match

carry t=1 -> carry t=0 t:L
carry     -> back  t=1 t:R
back  t=0 -> back  t:R
back  t=_ -> next  t:L

match t=_  y=$ -> accept
match t!=_ y=1 -> match t:L y:R
