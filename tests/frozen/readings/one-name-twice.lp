\ LP format - for model browsing.
Maximize
  x + x
Subject To
 c: x <= 9
End
