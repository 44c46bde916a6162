4 4 : Number of columns and rows for primal or dual solution or basis
T Primal solution
T Dual solution
T Basis
Columns
2 1.44444444444444 2
2 -0 1
0.666666666666667 -0 1
0.666666666666667 -0 1
Rows
10 0.333333333333333 2
8 0.555555555555556 2
2.66666666666667 0 1
0 0 0
