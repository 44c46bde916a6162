NAME r
OBJSENSE
 MAX
ROWS
 N obj
 L a
 G b[1]
 E c
COLUMNS
 x[1,2] obj 3 a 3
 x[1,2] b[1] 1
 y obj 1 a 1
 y c 3
 e1 c -1 b[1] 1
RHS
 rhs a 10 b[1] 1
 rhs obj -2.5
RANGES
 r a 4 b[1] 7
BOUNDS
 UP b x[1,2] 2
ENDATA
