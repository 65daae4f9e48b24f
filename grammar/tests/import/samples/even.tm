# Is the word's length even?
input x max 2n
tape t space 2 log n + 3
word "abba"
start even
otherwise halt
otherwise reject in odd

even t=_ x=1 -> accept
even t!=_ -> odd t='#' t:R
odd t=a -> even t=λ t:R x:L
odd t=b -> even t=λ t:R
