Model status
Optimal

# Primal solution values
Feasible
Objective 10.6666666666667
# Columns 4
x 2
y 2
a_very_long_variable_name 0.6666666666667
w 0.6666666666667
# Rows 4
c1 10
a_very_long_constraint_name 8
c3 2.6666666666667
c4 0

# Dual solution values
Feasible
# Columns 4
x 1.4444444444444
y 0
a_very_long_variable_name 0
w 0
# Rows 4
c1 0.3333333333333
a_very_long_constraint_name 0.5555555555556
c3 0
c4 0

# Basis
HiGHS_basis_file v2
Valid
# Columns 4
x 2
y 1
a_very_long_variable_name 1
w 1
# Rows 4
c1 2
a_very_long_constraint_name 2
c3 1
c4 0
