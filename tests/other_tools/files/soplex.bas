NAME  soplex.bas
 UL x
 XU y              c1
 XU a_very_long_variable_name       a_very_long_constraint_name
 XL w              c4
ENDATA
