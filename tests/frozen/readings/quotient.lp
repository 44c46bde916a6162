Maximize
 x
Subject To
 c: x + x/2 <= 9
End
