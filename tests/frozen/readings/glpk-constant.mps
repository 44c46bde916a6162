* Problem:
* Non-zeros:  2
NAME
ROWS
 N obj
 G c
COLUMNS
 x obj 1 c 1
RHS
 RHS1 obj 5 c 1
ENDATA
