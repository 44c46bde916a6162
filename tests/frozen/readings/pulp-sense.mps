*SENSE:Maximize
NAME plan
ROWS
 N OBJ
 L wood
COLUMNS
 x OBJ 3 wood 2
RHS
 RHS wood 8
ENDATA
