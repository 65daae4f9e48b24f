# The busy beaver with 4 states: 107 steps, 13 marks.
#
# In bbchallenge's notation it is 1RB1LB_1LA0LC_1RZ1LD_1RD0RA.
#
# expect -n 12 => halt tape=1_111111111111 steps=107
# expect -n 1 => halt tape=1_111111111111

tape t space 14
start A

A t=_ -> B t=1 t:R
A t=1 -> B t=1 t:L

B t=_ -> A t=1 t:L
B t=1 -> C t=_ t:L

C t=_ -> halt t=1 t:R
C t=1 -> D t=1 t:L

D t=_ -> D t=1 t:R
D t=1 -> A t=_ t:R
