NAME          p
ROWS
 N  cost
 G  row0
 G  row1
 G  row2
COLUMNS
    buy[0]    cost      11.76
    buy[0]    row0      1.884
    buy[0]    row1      0.222
    buy[0]    row2      1.779
    buy[1]    cost      15.65
    buy[1]    row0      1.44
    buy[1]    row1      2.568
    buy[1]    row2      1.139
    buy[2]    cost      28.71
    buy[2]    row0      0.842
    buy[2]    row1      0.436
    buy[2]    row2      0.281
    buy[3]    cost      12.81
    buy[3]    row0      0.093
    buy[3]    row1      1.943
    buy[3]    row2      0.713
    buy[4]    cost      22.23
    buy[4]    row0      0.607
    buy[4]    row1      0.461
    buy[4]    row2      0.604
    buy[5]    cost      15.05
    buy[5]    row0      2.132
    buy[5]    row1      0.231
    buy[5]    row2      1.605
    buy[6]    cost      7.49
    buy[6]    row0      0.57
    buy[6]    row1      1.891
    buy[6]    row2      1.606
RHS
    rhs       row0      250.0
    rhs       row1      300.0
    rhs       row2      240.0
RANGES
    rng       row0      750.0
    rng       row1      900.0
    rng       row2      720.0
BOUNDS
 UP bnd       buy[0]    500
 UP bnd       buy[1]    500
 UP bnd       buy[2]    500
 UP bnd       buy[3]    500
 UP bnd       buy[4]    500
 UP bnd       buy[5]    500
 UP bnd       buy[6]    500
ENDATA
