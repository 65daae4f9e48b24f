# The busy beaver with 3 states that runs longest: 21 steps, 5 marks.
#
# In bbchallenge's notation it is 1RB1RZ_1LB0RC_1LC1LA.
#
# expect -n 12 => halt tape=11111 steps=21
# expect -n 1 => halt tape=11111

tape t space 5
start A

A t=_ -> B t=1 t:R
A t=1 -> halt t=1 t:R

B t=_ -> B t=1 t:L
B t=1 -> C t=_ t:R

C t=_ -> C t=1 t:L
C t=1 -> A t=1 t:L
