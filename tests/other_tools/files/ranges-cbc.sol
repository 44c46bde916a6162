Optimal - objective value 10.50000000
      0 cons0                 10                      -0
      1 cons1                  1              0.33333333
      2 cons2                  0              0.33333333
      0 x0                     2               2.6666667
      1 x1                     2                       0
      2 x2                     1                     2.5
      3 x3                     2                       0
      4 x4                     6                       0
      5 x5                     7              0.33333333
