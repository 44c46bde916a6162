\ENCODING=ISO-8859-1
\Problem name: rng.mps

Maximize
 obj: 3 x(1,2)#0 + y#1 + 2.5
Subject To
 a#0:    3 x(1,2)#0 + y#1 - Rga#0  = 10
 b(1)#1: x(1,2)#0 + _e1#2 - Rgb(1)#1  = 1
 c#2:    3 y#1 - _e1#2  = 0
Bounds
 0 <= x(1,2)#0 <= 2
-4 <= Rga#0 <= 0
 0 <= Rgb(1)#1 <= 7
End
