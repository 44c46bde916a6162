Maximize
 x
Subject To
 c: x <= 9
Bounds
 x <= 5
 x free
End
