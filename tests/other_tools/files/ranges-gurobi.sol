# Solution for model r
# Objective value = 10.5
x[1,2] 2
y 2
e1 6
MPS_Rga 2
MPS_Rgb[1] 7
