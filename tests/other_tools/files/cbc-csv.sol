name,solution
x,2
y,2
a_very_long_variable_name,0.66666667
w,0.66666667
