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
