*<meta creator='lp_solve v5.5'>
NAME
ROWS
 N obj
 L c
COLUMNS
 M 'MARKER' 'INTORG'
 n obj -1 c 1
 M 'MARKER' 'INTEND'
RHS
 RHS c 4
ENDATA
