\Problem name: 
Maximize
OBJROW: x
Subject To
c: x <= 9
Bounds
x <= 5
 x Free
End
