\ Three equal shares of 2, as a program that computes in floats writes them.
Minimize
 cost: 3 a + 4 b + 5 c
Subject To
 supply: a + b + c <= 2
 need_a: a >= 0.6666666666666667
 need_b: b >= 0.6666666666666667
 need_c: c >= 0.6666666666666667
End
