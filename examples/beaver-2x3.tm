# The busy beaver with 2 states and 3 symbols: 38 steps, 9 marks.
#
# In bbchallenge's notation it is 1RB2LB1RZ_2LA2RB1LB.
#
# expect -n 12 => halt tape=222222212 steps=38
# expect -n 1 => halt tape=222222212

tape t space 9
start A

A t=_ -> B t=1 t:R
A t=1 -> B t=2 t:L
A t=2 -> halt t=1 t:R

B t=_ -> A t=2 t:L
B t=1 -> B t=2 t:R
B t=2 -> B t=1 t:L
