NAME          BLANK      VALUES
 UL x      _dummy_     2.          
 XU y              c1     2.          
 XU a_very_long_variable_name       a_very_long_constraint_name     0.6666666667
 XL w              c4     0.6666666667
ENDATA
