tm 1

input x, y
tape t space log n + 2
start next

next x=1 -> carry x:R
next x=$ -> match

carry t=1 -> carry t=0 t:L
carry -> back t=1 t:R

back t=0 -> back t:R
back t=_ -> next t:L

match t=_ y=$ -> accept
match t!=_ y=1 -> match t:L y:R
