\ Model r
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 x[1,2] + y + 2.5 Constant
Subject To
 a: 3 x[1,2] + y + MPS_Rga = 10
 b[1]: x[1,2] + e1 - MPS_Rgb[1] = 1
 c: 3 y - e1 = 0
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 x[1,2] <= 2
 MPS_Rga <= 4
 MPS_Rgb[1] <= 7
 Constant = 1
End
