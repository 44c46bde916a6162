SoPlex version 8.0.3 [mode: optimized] [precision: 8 byte] [rational: GMP 6.3.0] [PaPILO  3.0.1 {ac69e19d}]
 [githash: 13e2ab24]
Copyright (c) 1996-2026 Zuse Institute Berlin (ZIB)

Reading (real) LP file <opt.lp> . . .
Reading took 0.00 seconds.

LP has 4 rows 4 columns and 9 nonzeros.

Equilibrium scaling LP (persistent)
Simplifier removed 1 rows, 1 columns, 2 nonzeros, 0 col bounds, 1 row bounds
Reduced LP has 3 rows 3 columns 7 nonzeros
Equilibrium scaling LP
type |   time |   iters | facts |    shift | viol sum | viol num | obj value 
  L  |    0.0 |       0 |     3 | 3.00e+00 | 0.00e+00 |        0 | 6.00000000e+00
  E  |    0.0 |       0 |     3 | 0.00e+00 | 3.00e+00 |        2 | 6.00000000e+00
  E  |    0.0 |       2 |     4 | 0.00e+00 | 0.00e+00 |        0 | 1.06666667e+01
 --- unscaling internal solution
 --- unsimplifying solution and basis
 --- unscaling external solution
 --- verifying computed solution
  L  |    0.0 |       0 |     1 | 0.00e+00 | 0.00e+00 |        0 | 1.06666667e+01
  L  |    0.0 |       0 |     1 | 0.00e+00 | 0.00e+00 |        0 | 1.06666667e+01
 --- unscaling external solution
 --- verifying computed solution

SoPlex status       : problem is solved [optimal]
Solving time (sec)  : 0.00
Iterations          : 2
Objective value     : 1.06666667e+01


Primal solution (name, value):
x	    2.0000000000000000e+00
y	    2.0000000000000000e+00
a_very_long_variable_name	    6.6666666666666663e-01
w	    6.6666666666666663e-01
All other variables are zero (within 1.0e-16). Solution has 4 nonzero entries.

Dual solution (name, value):
c1	        0.3333333333333333
a_very_long_constraint_name	        0.5555555555555556
All other dual values are zero (within 1.0e-16).

Reduced costs (name, value):
x	        1.4444444444444444
All other reduced costs are zero (within 1.0e-16).
