# Is x a multiple of 6? It counts in twos to the end, and in threes back, with no work tape.
#
# expect x=12 => accept
# expect x=0 => accept
# expect x=8 => reject
# expect x=9 => reject

input x
start even

even x=1 -> odd  x:R
odd  x=1 -> even x:R
even x=$ -> zero x:L

zero x=1 -> one  x:L
one  x=1 -> two  x:L
two  x=1 -> zero x:L
zero x=^ -> accept
