# Is x a power of two? It counts x in binary on its tape, and looks for a single 1.
#
# expect x=8 => accept tape=1000
# expect x=12 => reject tape=1100
# expect x=0 => reject
# expect x=1 -n 1 => accept tape=1

input x
tape t space log n + 1
start next

# The head rests on the lowest digit. Each unit of x adds one.
next  x=1 -> carry x:R
next  x=$ -> zeros

carry t=1 -> carry t=0 t:L
carry     -> back  t=1 t:R
back  t=0 -> back  t:R
back  t=_ -> next  t:L

zeros t=0 -> zeros t:L
zeros t=1 -> last  t:L
last  t=_ -> accept
