# The busy beaver with 2 states: 6 steps, 4 marks.
#
# In bbchallenge's notation it is 1RB1LB_1LA1RZ.
#
# expect -n 12 => halt tape=1111 steps=6
# expect -n 1 => halt tape=1111

tape t space 4
start A

A t=_ -> B t=1 t:R
A t=1 -> B t=1 t:L

B t=_ -> A t=1 t:L
B t=1 -> halt t=1 t:R
