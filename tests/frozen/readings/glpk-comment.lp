\* Problem: Unknown *\
Minimize
 obj: + x
\* constant term = 5 *\
Subject To
 c: + x >= 1
End
